import type { ByteSource, Extent } from "../../../formats/byte-source.ts";
import type { Head } from "../../../formats/head.ts";
import { limits } from "../../../formats/limits.ts";
import { filingsOf, folderNumberOf } from "../../../formats/mbox/filing.ts";
import { contentHash } from "../content-hash.ts";
import type { MailboxFile } from "./index-state.ts";
import { LAYOUTS } from "./layouts.ts";

/** The group of messages that name none. */
export const INBOX = "inbox";
/** How much of the mailbox is read at once when going through it in order. */
export const WINDOW_BYTES = 256 * 1024;

export interface StoredMessage {
  /** Null when it is past the size limit. The hash then covers only its start. */
  bytes: Buffer | null;
  head: Head;
  hash: string;
  marks: string[];
  /** Its groups, each with the number that Gnus gave it, or 0. */
  filings: Map<string, number>;
}

export function loadMessage(source: ByteSource, file: MailboxFile, { offset, length }: Extent): StoredMessage {
  const fits = length <= limits.messageBytes;
  const { bytes, head, marks } = LAYOUTS[file.format].parse(source.read(offset, fits ? length : limits.headBytes));
  const filings = file.filedBy === "X-Gnus-Newsgroup" ? filingsOf(head) : new Map<string, number>();
  if (filings.size === 0) filings.set(INBOX, file.filedBy === "X-Gnus-Article-Number" ? folderNumberOf(head) : 0);
  return { bytes: fits ? bytes : null, head, hash: contentHash(bytes), marks, filings };
}

/** Null unless the message with this hash is there, and ends there. */
export function loadWhole(source: ByteSource, file: MailboxFile, extent: Extent, hash: string): StoredMessage | null {
  const end = extent.offset + extent.length;
  if (end > source.size || LAYOUTS[file.format].after(source, end).kind === "text") return null;
  const message = loadMessage(source, file, extent);
  return message.hash === hash ? message : null;
}
