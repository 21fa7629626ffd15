import { header, parseHead, withLineFeeds } from "../head.ts";
import { limits } from "../limits.ts";
import { splitMultipart } from "../mime/multipart.ts";
import { parsePart } from "../mime/part.ts";
import { decodeTransfer } from "../mime/transfer-encoding.ts";

/** The lines with which Exim, qmail, Sendmail and others bring in the returned message. */
const RETURNED =
  /^[-| ]*(?:this is a copy of|below this line is a copy|(?:the )?(?:original|unsent|returned|undelivered) (?:message|mail)|message text follows).*\n+(?:-{3,}.*\n+)*(?=[\w-]+:|From )/im;

/** The message that a bounce brings back, from a part of its own (RFC 6522) or from its text. */
export function returnedMessage(bounce: Uint8Array): Uint8Array | undefined {
  return search(withLineFeeds(bounce), 0);
}

function search(bytes: Buffer, depth: number): Uint8Array | undefined {
  const problems = new Set<string>();
  const part = parsePart(bytes, problems);
  if (part.type.startsWith("multipart/") && depth < limits.mimeDepth) {
    const { parts } = splitMultipart(part.body, part.parameters.get("boundary") ?? "", limits.mimeParts, problems);
    return parts.map((each) => search(each, depth + 1)).findLast((found) => found !== undefined);
  }
  const content = decodeTransfer(part.body, part.encoding, problems);
  if (/^message\/(rfc822|global)$/.test(part.type)) return content;
  if (part.type !== "text/plain") return undefined;
  const text = content.toString("latin1").replaceAll("\r\n", "\n");
  const lead = RETURNED.exec(text);
  const message = lead ? Buffer.from(text.slice(lead.index + lead[0].length), "latin1") : undefined;
  return message && header(parseHead(message), "from") !== "" ? message : undefined;
}
