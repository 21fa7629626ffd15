import { decodeHTML } from "entities";
import { compile } from "html-to-text";
import { BLOCKS } from "./html-nesting.ts";
import { htmlTokens } from "./html-tokens.ts";

const HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"];
const HAS_OWN_FORMAT = new Set([...HEADINGS, "blockquote", "hr", "ol", "p", "pre", "ul"]);
const LINE = { leadingLineBreaks: 1, trailingLineBreaks: 1 };

const convert = compile({
  wordwrap: false,
  limits: { maxInputLength: Infinity },
  selectors: [
    { selector: "a", format: "inline" },
    ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false, leadingLineBreaks: 2 } })),
    // Mail uses tables for layout, so each cell is a line.
    ...[...BLOCKS]
      .filter((name) => !HAS_OWN_FORMAT.has(name))
      .map((selector) => ({ selector, format: "block", options: LINE })),
  ],
});

/** The text of sanitised HTML without images. Its links follow it in a list, so that sentences stay whole. */
export function textOfHtml(html: string): string {
  const text = convert(html).replaceAll("\u00a0", " ");
  const links = [...labelledLinks(html)].map(([url, label]) => `${label} <${url}>\n`);
  return links.length > 0 ? `${text}\n\n${links.join("")}` : text;
}

/** Each URL with its first label, unless the label is the URL itself. */
function labelledLinks(html: string): Map<string, string> {
  const links = new Map<string, string>();
  let [url, words] = ["", ""];
  for (const token of htmlTokens(html)) {
    if (token.kind === "text") words += token.source;
    else if (token.name !== "a") continue;
    else if (token.kind === "open")
      [url, words] = [decodeHTML(/ href="([^"]*)" rel=/.exec(token.attributes)?.[1] ?? ""), ""];
    else {
      const label = decodeHTML(words).replace(/\s+/g, " ").trim();
      const isUrl = url.replace(/^mailto:|\/$/g, "") === label.replace(/\/$/, "");
      if (url !== "" && label !== "" && !isUrl && !links.has(url)) links.set(url, label);
      url = "";
    }
  }
  return links;
}
