import { limits } from "../limits.ts";
import type { Token } from "./html-tokens.ts";

const words = (text: string): Set<string> => new Set(text.split(" "));

export const BLOCKS = words(
  "address article aside blockquote caption center dd details div dl dt figcaption figure footer h1 h2 h3 h4 h5 h6 " +
    "header hr li main nav ol p pre section summary table tbody td tfoot th thead tr ul",
);
export const INLINES = words(
  "a abbr b bdi big br cite code del dfn em i img ins kbd mark q rp rt ruby s samp small span strike strong sub sup " +
    "time tt u var wbr",
);
const EMPTY = words("br hr img wbr");
const INDENTING = words("blockquote ol ul");
const TABLE_FRAME = words("table tbody tfoot thead tr");
const TABLE_PARTS = words("caption tbody td tfoot th thead tr");

/** The open elements that a tag ends without saying so, and those that shield them. */
const IMPLIED_ENDS = [
  { by: words("li"), ends: words("li"), within: words("ol ul table") },
  { by: words("dd dt"), ends: words("dd dt"), within: words("dl table") },
  { by: TABLE_PARTS, ends: words("caption td th"), within: words("table") },
  { by: words("tr tbody tfoot thead"), ends: words("tr"), within: words("table") },
  { by: words("tbody tfoot thead"), ends: words("tbody tfoot thead"), within: words("table") },
  { by: words("a"), ends: words("a"), within: words("table") },
  { by: BLOCKS, ends: words("p"), within: words("table") },
];

const TOO_DEEP =
  `The HTML is nested too deeply (the limit is ${limits.htmlDepth}, or ${limits.htmlIndents} quotations and lists); ` +
  "its innermost parts are shown without their layout";
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;

/**
 * Prints tokens as HTML in which every element is known, closed in order and not too deep. HTML parsers need
 * quadratic time, or run out of stack, on anything else. The result is not yet safe to show.
 */
export function nestProperly(tokens: Iterable<Token>, problems: Set<string>): string {
  const printed: string[] = [];
  const open: string[] = [];

  const closeFrom = (index: number): void => {
    for (const name of open.splice(index).reverse()) printed.push(`</${name}>`);
  };
  const close = (ends: Set<string>, within: Set<string>): void => {
    const index = open.findLastIndex((name) => ends.has(name) || within.has(name));
    if (ends.has(open[index] ?? "")) closeFrom(index);
  };
  const enterCell = (): void => {
    if (!TABLE_FRAME.has(open.at(-1) ?? "")) return;
    open.push("td");
    printed.push("<td>");
  };
  const start = (name: string, attributes: string): void => {
    for (const { by, ends, within } of IMPLIED_ENDS) if (by.has(name)) close(ends, within);
    if (!TABLE_PARTS.has(name)) enterCell();
    else if (!open.includes("table")) return start("div", "");
    const indents = INDENTING.has(name) ? open.filter((outer) => INDENTING.has(outer)).length : 0;
    if (!EMPTY.has(name) && (open.length >= limits.htmlDepth || indents >= limits.htmlIndents)) {
      problems.add(TOO_DEEP);
      if (BLOCKS.has(name)) start("br", "");
      return;
    }
    printed.push(`<${name}${printAttributes(attributes)}>`);
    if (!EMPTY.has(name)) open.push(name);
  };

  for (const token of tokens) {
    if (token.kind === "text") {
      if (/[^ \t\n]/.test(token.source)) enterCell();
      printed.push(token.source.replaceAll("<", "&lt;"));
    } else if (token.kind === "close") close(words(token.name), words("table"));
    else if (BLOCKS.has(token.name) || INLINES.has(token.name)) start(token.name, token.attributes);
  }
  closeFrom(0);
  return printed.join("");
}

function printAttributes(source: string): string {
  const printed: string[] = [];
  for (const [, name = "", doubleQuoted, singleQuoted, bare = ""] of source.matchAll(ATTRIBUTE)) {
    const value = doubleQuoted ?? singleQuoted ?? bare;
    if (/^[a-z]+$/i.test(name)) printed.push(` ${name}="${value.replaceAll('"', "&quot;")}"`);
    if (printed.length === limits.htmlAttributes) break;
  }
  return printed.join("");
}
