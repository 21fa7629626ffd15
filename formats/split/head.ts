import { decodeHeaderBytes, findBody, withLineFeeds } from "../head.ts";
import { limits } from "../limits.ts";

/** What is known of how a message came. */
export interface Arrival {
  /** The `From ` line that it had in a spool file. */
  envelope?: string | undefined;
  /** The name of its mail source. */
  source?: string | undefined;
}

/** The text that a split searches: one line for each header, with encoded words left as they are. */
export function headForSplit(message: Uint8Array, { envelope, source }: Arrival = {}): string {
  const start = withLineFeeds(message.subarray(0, limits.headBytes));
  const lines = start
    .toString("latin1", 0, findBody(start).headEnd)
    .replace(/^\xef\xbb\xbf/, "")
    .replace(/(?:\r?\n[ \t]+)+/g, " ")
    .split(/\r?\n/)
    .filter((line) => line !== "")
    .map((line) => decodeHeaderBytes(line).slice(0, limits.splitLineChars));
  const idLine = lines.findIndex((line) => /^message-id[ \t]*:/i.test(line));
  if (source !== undefined) lines.splice(Math.max(idLine, 0), 0, `X-Gnus-Mail-Source: ${source}`);
  if (envelope !== undefined) lines.unshift(envelope);
  return `${lines.join("\n")}\n\n`;
}
