import { decodeHTML, decodeHTMLStrict } from "entities/decode";
import { attributesOf, isTag, oneLine, printTag, tokensOf, type Tag } from "./markup.ts";
import { webUrl } from "./urls.ts";

const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const BREAKS = /^(br|hr|p|div|li|tr|td|th|h\d|blockquote|pre)$/;
const SIGN_OF_HTML = /<\/[a-z][a-z\d]*\s*>|<(?:br|hr|p|li)\s*\/?>|<[a-z][a-z\d]*\s+[a-z-]+\s*=/i;
const MAY_BE_RELATIVE = /\b(?:href|src|poster)\s*=\s*(?!["']?https?:)|srcset/i;

/** RSS does not say whether a field is HTML, and `List<Rain>` or `<ada@example.org>` is not. */
export function looksLikeHtml(text: string): boolean {
  return SIGN_OF_HTML.test(text);
}

/** The words of some HTML, on one line. A tag that nothing closes, as in `Vec<T>`, counts as a word. */
export function wordsOf(html: string): string {
  if (!html.includes("<")) return oneLine(decodeHTML(html));
  const tokens = [...tokensOf(html)];
  const closed = new Set(tokens.flatMap((token) => (token.kind === "close" ? [token.name] : [])));
  let [words, hidden] = ["", false];
  for (const token of tokens) {
    if (isTag(token) && (closed.has(token.name) || VOID.test(token.name) || /^<p>$|=|\/>$/i.test(token.raw))) {
      if (/^(script|style)$/.test(token.name)) hidden = token.kind === "open";
      if (BREAKS.test(token.name)) words += " ";
    } else if (!hidden) words += decodeHTML(token.raw);
  }
  return oneLine(words);
}

/** The words of a field that should be plain text, but often holds HTML or entities that were escaped twice. */
export function looseWordsOf(text = ""): string {
  if (!/[<&]/.test(text)) return oneLine(text);
  return /<\/[a-z][a-z\d]*>|<br\s*\/>/i.test(text) ? wordsOf(text) : oneLine(decodeHTMLStrict(text));
}

/** HTML that means the same away from its feed: URLs are absolute, and XHTML's `<iframe/>` swallows nothing. */
export function standaloneHtml(html: string, base: string): string {
  if (!html.includes("/>") && !MAY_BE_RELATIVE.test(html)) return html;
  let mended = "";
  for (const token of tokensOf(html)) {
    if (!isTag(token) || token.kind === "close") mended += token.raw;
    else if (token.kind === "open" || VOID.test(token.name)) mended += withAbsoluteUrls(token, base);
    else mended += `${withAbsoluteUrls(token, base).slice(0, -2)}></${token.name}>`;
  }
  return mended;
}

function withAbsoluteUrls(tag: Tag, base: string): string {
  if (tag.damaged || !MAY_BE_RELATIVE.test(tag.raw)) return tag.raw;
  const attributes = attributesOf(tag);
  const absolute = (url: string): string => (/^[a-z]+:/i.test(url) ? url : (webUrl(url, base) ?? url));
  let changed = false;
  for (const [name, value] of attributes) {
    if (/^(href|src|poster)$/.test(name)) attributes.set(name, absolute(value));
    if (name === "srcset") attributes.set(name, value.replace(/(?<=^\s?|,\s|\d[wx],)[^\s,]\S*/g, absolute));
    changed ||= attributes.get(name) !== value;
  }
  return changed ? printTag(tag, attributes) : tag.raw;
}
