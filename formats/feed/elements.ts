import { decodeHTML } from "entities/decode";

/** An element of a piece, still as `split.ts` printed it. */
export interface Element {
  name: string;
  attributes: string;
  inside: string;
  children: Element[];
}

/** A value that ends like a name would mislead `attributeOf`. */
const START_TAG = /<([a-z][\w:.-]*)((?: [\w:.-]+="[^"\x00-\x1f\ufeff]*(?<! [\w:.-]+=)")*)(\/?)>/y;
/** feedsmith keeps elements in plain objects, where these names mean something else. */
const RESERVED = /(^|:)(constructor|prototype|__proto__|length)$/;
const DEEPEST = 20;
const [CDATA, CDATA_END] = ["<![CDATA[", "]]>"];

/** The elements of a piece. Undefined if it has anything that feedsmith treats in a way of its own. */
export function elementsOf(xml: string): Element[] | undefined {
  if (xml.includes("<!--") || xml.includes("\r") || xml.includes("\x85")) return undefined;
  const top: Element[] = [];
  const open: { element: Element; start: number }[] = [];
  for (let at = xml.indexOf("<"); at >= 0; at = xml.indexOf("<", at + 1)) {
    if (xml[at + 1] === "!") {
      at = xml.indexOf(CDATA_END, at);
      if (at < 0) return undefined;
    } else if (xml[at + 1] === "/") {
      const last = open.pop();
      if (!last || !xml.startsWith(`${last.element.name}>`, at + 2)) return undefined;
      last.element.inside = xml.slice(last.start, at);
    } else {
      START_TAG.lastIndex = at;
      const { 1: name, 2: attributes = "", 3: slash } = START_TAG.exec(xml) ?? [];
      if (!name || RESERVED.test(name) || open.length > DEEPEST) return undefined;
      const element = { name, attributes, inside: "", children: [] };
      (open.at(-1)?.element.children ?? top).push(element);
      if (!slash) open.push({ element, start: START_TAG.lastIndex });
    }
  }
  return open.length === 0 ? top : undefined;
}

/** Decoded and trimmed, and never empty. */
export function textOf(element: Element | undefined): string | undefined {
  if (!element) return undefined;
  const { inside } = element;
  let text = "";
  let at = 0;
  for (let start = inside.indexOf(CDATA); start >= 0; start = inside.indexOf(CDATA, at)) {
    const end = inside.indexOf(CDATA_END, start);
    text += decodeHTML(inside.slice(at, start)) + inside.slice(start + CDATA.length, end);
    at = end + CDATA_END.length;
  }
  return (text + decodeHTML(inside.slice(at))).trim() || undefined;
}

export function attributeOf({ attributes }: Element, name: string): string | undefined {
  const start = attributes.indexOf(` ${name}="`);
  if (start < 0) return undefined;
  const value = start + name.length + 3;
  return decodeHTML(attributes.slice(value, attributes.indexOf('"', value))).trim() || undefined;
}
