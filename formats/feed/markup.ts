import { decodeHTMLStrict } from "entities/decode";

export interface Tag {
  kind: "open" | "close" | "empty";
  /** In lower case, with its prefix. */
  name: string;
  raw: string;
  /** Its attributes are badly quoted. */
  damaged: boolean;
}

/** `raw` is what stands in the document, entities and all; for a CDATA section it is the inside. */
export type Token = Tag | { kind: "text"; raw: string } | { kind: "cdata"; raw: string };

const NAME = String.raw`[\p{L}_][\p{L}\d_:.-]{0,200}`;
const VALUE = String.raw`"[^"]*"|'[^']*'|[^\s<>"']+`;
const tagPattern = (name: string, flags: string): RegExp =>
  new RegExp(String.raw`<(/?)(${name})(?:\s+${name}(?:\s*=\s*(?:${VALUE}))?){0,200}\s*/?>`, flags);
const TAG = tagPattern(NAME, "uy");
/** Tried first, since V8 is slow to tell a letter of any script. */
const ASCII_TAG = tagPattern(String.raw`[A-Za-z_][\w:.-]{0,200}`, "y");
const DAMAGED_TAG = new RegExp(String.raw`<()(${NAME})\s+${NAME}\s*=[^<>]{0,4000}>`, "uy");
const ATTRIBUTE = new RegExp(String.raw`\s(${NAME})\s*=\s*(${VALUE})`, "gu");
/** A quote ends the value only where another attribute or the tag's end follows. */
const DAMAGED_ATTRIBUTE = new RegExp(String.raw`(${NAME})\s*=\s*((["']).*?\3(?=\s*(?:${NAME}\s*=|/?>$)))`, "gsu");
const DECLARATION = /<[?!][a-z][^<>]*>/iy;
const ENTRY_BORDER = /<\/(item|entry)>\s{0,200}<(\1[\s>]|\/channel>|\/feed>)/y;
const CDATA = "<![CDATA[";

/**
 * Cuts XML or HTML into tags and text, however ill-formed it is, in linear time. Comments and declarations are left
 * out, and a `<` that starts nothing is text.
 */
export function* tokensOf(document: string): Generator<Token> {
  const nextCdataEnd = finder(document, /\]\]>/g);
  const nextCommentEnd = finder(document, /-->/g);
  const nextEntryTag = finder(document, /<\/?(?:item|entry)[\s>]/g);
  /** A comment or CDATA section that was never closed would seem to end where a later entry's does. */
  const isClosed = (start: number, end: number): boolean =>
    end < Infinity && !(nextEntryTag(start) < end && matchAt(ENTRY_BORDER, document, nextEntryTag(start)));

  let textStart = 0;
  for (let at = document.indexOf("<"); at >= 0; at = document.indexOf("<", Math.max(at + 1, textStart))) {
    let token: Token | undefined;
    let end: number;
    if (document.startsWith(CDATA, at)) {
      const raw = isClosed(at, nextCdataEnd(at)) ? document.slice(at + CDATA.length, nextCdataEnd(at)) : undefined;
      if (raw !== undefined && !runsIntoNextField(raw)) token = { kind: "cdata", raw };
      end = token ? nextCdataEnd(at) + 3 : at + CDATA.length;
    } else if (document.startsWith("<!--", at) && isClosed(at, nextCommentEnd(at))) {
      end = nextCommentEnd(at) + 3;
    } else {
      token = tagAt(document, at);
      end = at + (token?.raw ?? matchAt(DECLARATION, document, at)?.[0] ?? "").length;
      if (end === at) continue;
    }
    if (at > textStart) yield { kind: "text", raw: document.slice(textStart, at) };
    if (token) yield token;
    textStart = end;
  }
  if (textStart < document.length) yield { kind: "text", raw: document.slice(textStart) };
}

/** Gives the next match from a position that only grows, or Infinity, without searching any text twice. */
function finder(document: string, pattern: RegExp): (from: number) => number {
  let found = -1;
  return (from) => {
    if (found < from) found = matchAt(pattern, document, from)?.index ?? Infinity;
    return found;
  };
}

function runsIntoNextField(section: string): boolean {
  const next = section.indexOf(CDATA);
  return next >= 0 && /<\/(title|description|summary)>\s*<[^<>]+>$/.test(section.slice(0, next));
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function tagAt(document: string, at: number): Tag | undefined {
  const sound = matchAt(ASCII_TAG, document, at) ?? matchAt(TAG, document, at);
  const found = sound ?? matchAt(DAMAGED_TAG, document, at);
  if (!found) return undefined;
  const { 0: raw, 1: slash, 2: name = "" } = found;
  const kind = slash ? "close" : raw.endsWith("/>") ? "empty" : "open";
  return { kind, name: name.toLowerCase(), raw, damaged: !sound };
}

export function isTag(token: Token): token is Tag {
  return token.kind !== "text" && token.kind !== "cdata";
}

/** A tag's decoded attributes by lower-case name. */
export function attributesOf(tag: Tag): Map<string, string> {
  const attributes = new Map<string, string>();
  if (!tag.raw.includes("=")) return attributes;
  // `matchAll` would copy the pattern for each tag.
  const pattern = tag.damaged ? DAMAGED_ATTRIBUTE : ATTRIBUTE;
  for (let found = matchAt(pattern, tag.raw, 0); found; found = pattern.exec(tag.raw)) {
    const { 1: name = "", 2: value = "" } = found;
    // Strictly, so that `?a=1&copy=2` stays a query.
    attributes.set(name.toLowerCase(), decodeHTMLStrict(/^["']/.test(value) ? value.slice(1, -1) : value));
  }
  return attributes;
}

export function printTag(tag: Pick<Tag, "name" | "kind">, attributes: ReadonlyMap<string, string>): string {
  let printed = "";
  attributes.forEach((value, name) => (printed += ` ${name}="${escapeMarkup(value)}"`));
  return `<${tag.name}${printed}${tag.kind === "empty" ? "/" : ""}>`;
}

export function escapeMarkup(text: string): string {
  if (!/[&<>"]/.test(text)) return text;
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
}

/** Without the characters that XML forbids. Those that stand for a break become a space. */
export function withoutControls(text: string): string {
  return text.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]/g, (found) => (/\s/.test(found) ? " " : ""));
}

export function oneLine(text: string): string {
  if (!/[\x00-\x1f\x7f\x85\u2028\u2029\ufffe\uffff]|  /.test(text)) return text.trim();
  return withoutControls(text)
    .replace(/[ \t\r\n\x85\u2028\u2029]+/g, " ")
    .trim();
}
