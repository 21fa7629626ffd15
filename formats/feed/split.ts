import { FormatError } from "../errors.ts";
import { limits } from "../limits.ts";
import { textRepairer } from "./entities.ts";
import { attributesOf, escapeMarkup, isTag, printTag, tokensOf, type Tag, type Token } from "./markup.ts";
import { webUrl } from "./urls.ts";

/** An XML feed cut into pieces that are each well-formed, so that a fault in one cannot reach another. */
export interface SplitFeed {
  /** RSS 0.90 and 1.0 count as RSS: only what is around their items differs. */
  format: "rss" | "atom";
  /** The namespace declarations that the pieces need, as attributes. */
  namespaces: string;
  head: Piece;
  entries: Piece[];
}

/** The inside of an entry, or of the channel without its entries. */
export interface Piece {
  xml: string;
  /** The `xml:base` in force, if there is any. */
  base?: string | undefined;
  /** RSS 1.0's `rdf:about`. */
  about?: string | undefined;
  /** What feedsmith does not tell about the piece's children, by their names. */
  fields: Map<string, { base: string | undefined; isBase64: boolean }>;
  tooDeep?: boolean;
}

interface Element {
  name: string;
  /** Where its start tag is among the parts. */
  start: number;
  base: string | undefined;
  piece?: Piece;
}

const ROOT = /^(?:[\w.-]+:)?(rss|rdf|channel|feed)$/;
const FIELD =
  /^<(title|link|description|guid|pubdate|author|category|enclosure|id|updated|published|summary|content|\w+:\w+)[\s/>]/;
const PERSON = /^(author|managingeditor|webmaster)$/;
const VOID = /^(br|hr|img)$/;

/** Undefined when the document is not an XML feed. `url` is what a relative `xml:base` starts from. */
export function splitFeed(document: string, url: string): SplitFeed | undefined {
  const tokens = tokensOf(document);
  // What stands before the root, such as a script's warnings, is passed over.
  for (let next = tokens.next(); !next.done; next = tokens.next()) {
    if (!isTag(next.value) || next.value.kind === "close") continue;
    if (/^(html|head|body)$/.test(next.value.name)) break;
    if (ROOT.test(next.value.name)) return splitFrom(next.value, tokens, textRepairer(document), url);
  }
  return undefined;
}

function splitFrom(
  root: Tag,
  tokens: Iterable<Token>,
  repair: (text: string) => string,
  url: string,
): SplitFeed | undefined {
  const format = root.name.endsWith("feed") ? "atom" : "rss";
  const [headName, entryName] = format === "atom" ? ["feed", "entry"] : ["channel", "item"];
  const namespaces = new Map<string, string>();
  const entries: Piece[] = [];
  const parts: string[] = [];
  const stack: Element[] = [];
  let head: Piece | undefined;
  let entry: Piece | undefined;
  /** The prefix of the format's own elements, as in `<atom:feed>`. */
  let prefix = "";
  const localName = ({ name }: Tag): string => (name.startsWith(prefix) ? name.slice(prefix.length) : name);

  function open(tag: Tag): void {
    if (!head && tag.name.endsWith(`:${headName}`)) prefix = tag.name.slice(0, -headName.length);
    const name = localName(tag);
    if (name === entryName && entry && stack.at(-1)?.piece === entry) close(name);
    const parent = stack.at(-1);
    const attributes = attributesOf(tag);
    const base = webUrl(attributes.get("xml:base"), parent?.base ?? url) ?? parent?.base;
    const element: Element = { name, start: parts.length, base };
    if (!entry && (name === entryName || (name === headName && !head))) {
      element.piece = { xml: "", base, about: attributes.get("rdf:about"), fields: new Map() };
      if (name === entryName) entry = element.piece;
      else head = element.piece;
    } else if (parent?.piece?.fields.has(name) === false && attributes.size > 0) {
      parent.piece.fields.set(name, { base, isBase64: attributes.get("mode") === "base64" });
    }
    if (element.piece || !parent) {
      for (const [key, value] of attributes) if (key.startsWith("xmlns:")) namespaces.set(key, value);
    }
    const kind = tag.kind === "empty" && !element.piece ? "empty" : VOID.test(name) ? "empty" : "open";
    if (kind === "open" && stack.length >= limits.xmlDepth) {
      if (!entry) throw new FormatError(`its elements are nested more than ${limits.xmlDepth} deep`);
      entry.tooDeep = true;
      return;
    }
    parts.push(printTag({ name, kind }, attributes));
    if (kind === "open") stack.push(element);
    if (kind === "open" && tag.kind === "empty") close(name);
  }

  function close(name: string): void {
    const depth = stack.findLastIndex((element) => element.name === name);
    if (depth < 0 && !VOID.test(name)) parts.push(`&lt;/${name}&gt;`);
    for (let element; depth >= 0 && stack.length > depth && (element = stack.pop());) {
      if (element.piece) {
        element.piece.xml = parts.splice(element.start).slice(1).join("");
        if (element.piece !== entry) continue;
        entries.push(entry);
        entry = undefined;
      } else if (stack.length === depth) closeElement(parts, element);
      else mendUnclosed(parts, element, stack[depth]?.piece !== undefined);
    }
  }

  open(root);
  let count = 0;
  for (const token of tokens) {
    if (stack.length === 0) break;
    if (++count > limits.feedTokens)
      throw new FormatError(`it has more than the limit of ${limits.feedTokens} tags and runs of text`);
    if (token.kind === "text") parts.push(repair(token.raw));
    else if (token.kind === "cdata") parts.push(`<![CDATA[${token.raw}]]>`);
    else if (token.kind === "close") close(localName(token));
    else open(token);
  }
  const lacksOnlyLastTag = root.name === "rss" && head && stack.length === 1;
  if (stack.length > 0 && !lacksOnlyLastTag) throw new FormatError(`it is cut off before </${root.name}>`);
  if (!head && entries.length === 0) return undefined;
  return {
    format,
    namespaces: Array.from(namespaces, ([name, value]) => ` ${name}="${escapeMarkup(value)}"`).join(""),
    head: head ?? { xml: "", fields: new Map() },
    entries,
  };
}

function closeElement(parts: string[], { name, start }: Element): void {
  // feedsmith takes quadratic time over the brackets in a person's name.
  if (PERSON.test(name) && parts.slice(start).join("").length > limits.headerChars) parts.length = start;
  else parts.push(`</${name}>`);
}

/** A field that was never closed ends where the next one starts. Any other tag without an end was meant as text. */
function mendUnclosed(parts: string[], { name, start }: Element, mayBeField: boolean): void {
  const tag = parts[start] ?? "";
  if (!mayBeField || !FIELD.test(tag)) {
    parts[start] = escapeMarkup(tag);
    return;
  }
  let last = start;
  while (last + 1 < parts.length && !FIELD.test(parts[last + 1] ?? "")) last++;
  parts[last] += `</${name}>`;
}
