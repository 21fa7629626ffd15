import { parseHead, type Head } from "../../formats/head.ts";
import { limits } from "../../formats/limits.ts";
import { filingsOf, unquoteFromLines } from "../../formats/mbox/message.ts";
import type { ByteSource, Extent } from "../../formats/mbox/split.ts";
import { contentHash } from "../local/content-hash.ts";

/** The group of messages that Gnus has not filed. */
export const INBOX = "inbox";
/** How much of the mbox is read at once when going through it in order. */
export const WINDOW_BYTES = 256 * 1024;

export interface StoredMessage {
  /** Null when it is past the size limit. The hash then covers only its start. */
  bytes: Buffer | null;
  head: Head;
  hash: string;
  /** Its groups, each with the number that Gnus gave it, or 0. */
  filings: Map<string, number>;
}

export function loadMessage(source: ByteSource, { offset, length }: Extent): StoredMessage {
  const fits = length <= limits.messageBytes;
  const stored = source.read(offset, fits ? length : limits.headBytes);
  const head = parseHead(stored);
  const filings = filingsOf(head);
  const bytes = unquoteFromLines(stored, filings.size > 0);
  if (filings.size === 0) filings.set(INBOX, 0);
  return { bytes: fits ? bytes : null, head, hash: contentHash(bytes), filings };
}
