import { hash } from "node:crypto";
import { findBody, headRoom } from "../../formats/head.ts";

/** Headers that mail readers add or change in a stored message. Keys depend on this list, so it must stay as it is. */
const REWRITTEN =
  /^(?:status|content-length|lines|xref|x-(?:status|uid|uidl|keywords|label|imapbase|from-line|gmail-labels|evolution|(?:gnus|mozilla|evolution|rmail|vm|kmail)-[\w-]+)):.*\n?(?:[ \t].*\n?)*/gim;

/** 32 hexadecimal digits that stay the same when a mail reader flags a message, files it or pads its end. */
export function contentHash(message: Buffer): string {
  const { headEnd, bodyStart } = findBody(headRoom(message));
  const head = message.toString("latin1", 0, headEnd).replaceAll("\r", "").replace(REWRITTEN, "");
  let end = message.length;
  while (end > bodyStart && (message[end - 1] === 0x0a || message[end - 1] === 0x0d)) end--;
  return hash("sha256", `${head.trimEnd()}\n\n${hash("sha256", message.subarray(bodyStart, end))}`).slice(0, 32);
}
