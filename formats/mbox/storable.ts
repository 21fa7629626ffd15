import { findBody, withLineFeeds } from "../head.ts";

/** These describe the place that a message had before. A Content-Length would make readers cut it in the wrong place. */
const OF_FORMER_PLACE = fieldPattern("x-gnus-newsgroup|x-gnus-article-number|xref|content-length");

/** Matches whole fields in a head with LF line ends. */
export function fieldPattern(names: string, value = String.raw`[^\n]*`): RegExp {
  return new RegExp(String.raw`(?<=^|\n)(?:${names})[ \t]*:${value}\n(?:[ \t][^\n]*\n)*`, "gi");
}

/**
 * A message, read as Latin-1, in the form that a file of many needs: LF line ends, a head that other headers can go
 * before, and a body that starts with the empty line and ends with a line end.
 */
export function storable(raw: Uint8Array): { head: string; body: string } {
  const bytes = withLineFeeds(raw);
  const { headEnd, bodyStart } = findBody(bytes);
  const head = bytes.toString("latin1", 0, headEnd).replace(/^\xef\xbb\xbf/, "");
  const body = bytes.toString("latin1", bodyStart);
  if (/^[ \t]/.test(head)) return { head: "", body: `\n${ended(bytes.toString("latin1"))}` };
  const isCrlfText = head.endsWith("\r\n") && !/(?<!\r)\n|content-transfer-encoding:[ \t]*binary/i.test(head + body);
  const lines = ended(head).replace(/(?<=[^\n])\r\n/g, "\n");
  return {
    head: lines.replace(/^From (?![ \t]*:)/, "X-From-Line: ").replace(OF_FORMER_PLACE, ""),
    body: `\n${ended(isCrlfText ? body.replaceAll("\r\n", "\n") : body)}`,
  };
}

function ended(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}
