import { excerpt, FormatError } from "../errors.ts";
import type { Headers, Letter } from "./letter.ts";

// A draft as it stands in an editor: headers, an empty line, and the text.

export function printEditFile({ headers, body }: Letter): string {
  const lines = Object.entries(headers).map(
    ([name, value]) => `${name.replace(/\b[a-z]/g, (first) => first.toUpperCase())}: ${value}\n`,
  );
  return `${lines.join("")}\n${body}`;
}

/** Lines may be folded, and a header that is given twice gets both values. */
export function parseEditFile(text: string): Letter {
  const gap = /\n[ \t]*(?:\n|$)/.exec(text);
  const headers = new Map<string, string>();
  for (const line of text.slice(0, gap?.index).split(/\n(?![ \t])/)) {
    const [, name, value = ""] = /^([\w.-]+)[ \t]*:(.*)$/s.exec(line) ?? [];
    if (name === undefined)
      throw new FormatError(`${excerpt(line)} is not a header. Leave an empty line between the headers and the text.`);
    const values = [headers.get(name.toLowerCase()), value.replace(/(?<!\s)\s*\n\s*/g, " ").trim()];
    headers.set(name.toLowerCase(), values.filter(Boolean).join(", "));
  }
  return { headers: Object.fromEntries(headers), body: gap ? text.slice(gap.index + gap[0].length) : "" };
}

/** The patch that leads from one set of headers to another. */
export function headerChanges(before: Headers, after: Headers): Headers {
  return { ...Object.fromEntries(Object.keys(before).map((name) => [name, ""])), ...after };
}
