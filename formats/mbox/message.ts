import type { Head } from "../head.ts";
import { limits } from "../limits.ts";
import { hasDate, SEPARATOR_BYTES } from "./separator.ts";

const [LF, QUOTE] = [0x0a, 0x3e];

/** The groups in which Gnus filed a message, each with its number there. */
export function filingsOf(head: Head): Map<string, number> {
  const filings = new Map<string, number>();
  for (const value of head.get("x-gnus-newsgroup") ?? []) {
    const [, group, number] = /^(.+?):([1-9]\d{0,13})(?:\s|$)/.exec(value) ?? [];
    if (group !== undefined && group.length <= limits.nameChars) filings.set(group, Number(number));
  }
  return filings;
}

/** UW IMAP and Alpine keep their own state in a first message that is no mail. */
export function isFolderData(head: Head): boolean {
  return head.has("x-imap") && head.get("subject")?.[0]?.includes("FOLDER INTERNAL DATA") === true;
}

/**
 * Takes one `>` from each quoted `From ` line, which undoes both mboxo and mboxrd. Gnus quotes only lines that look
 * like separators, so in a message that it filed the others are the author's own.
 */
export function unquoteFromLines(stored: Buffer, filedByGnus: boolean): Buffer {
  const parts: Buffer[] = [];
  let copied = 0;
  for (let hit = stored.indexOf(">From "); hit >= 0; hit = stored.indexOf(">From ", hit + 1)) {
    let start = hit;
    while (stored[start - 1] === QUOTE) start--;
    if (stored[start - 1] !== LF) continue;
    if (filedByGnus && (start < hit || !hasDate(stored.toString("latin1", hit + 1, hit + SEPARATOR_BYTES)))) continue;
    parts.push(stored.subarray(copied, start));
    copied = start + 1;
  }
  return copied === 0 ? stored : Buffer.concat([...parts, stored.subarray(copied)]);
}
