import { createHash } from "node:crypto";
import { findBody } from "../../formats/head.ts";
import { limits } from "../../formats/limits.ts";

/** Headers that mail readers add or change in a stored message. Keys depend on this list, so it must stay as it is. */
const REWRITTEN =
  /^(?:status|content-length|lines|xref|x-(?:status|uid|uidl|keywords|label|imapbase|from-line|gmail-labels|evolution|(?:gnus|mozilla|evolution|rmail|vm|kmail)-[\w-]+)):.*\n?(?:[ \t].*\n?)*/gim;

/** 32 hexadecimal digits that stay the same when a mail reader flags a message, files it or pads its end. */
export function contentHash(message: Buffer): string {
  const { headEnd, bodyStart } = findBody(message.subarray(0, limits.headBytes));
  const head = message.toString("latin1", 0, headEnd).replaceAll("\r", "").replace(REWRITTEN, "");
  let end = message.length;
  while (end > bodyStart && (message[end - 1] === 0x0a || message[end - 1] === 0x0d)) end--;
  const hash = createHash("sha256").update(`${head.trimEnd()}\n\n`, "latin1").update(message.subarray(bodyStart, end));
  return hash.digest("hex").slice(0, 32);
}
