import type { Head } from "../head.ts";
import { filingsOf, folderNumberOf, isNotedAsQuoted } from "./filing.ts";
import { hasDate, SEPARATOR_BYTES } from "./separator.ts";

const [LF, QUOTE] = [0x0a, 0x3e];

/** UW IMAP and Alpine keep their own state in a first message that is no mail. One that was filed in a group is an article. */
export function isFolderData(head: Head): boolean {
  if (!head.has("x-imap") || filingsOf(head).size > 0 || folderNumberOf(head) > 0) return false;
  return head.get("subject")?.[0]?.includes("FOLDER INTERNAL DATA") === true;
}

/**
 * Takes one `>` from each quoted `From ` line, which undoes both mboxo and mboxrd. Gnus's nnmbox quotes only lines that
 * look like separators, so in a message that it filed the others are the author's own. Its nnfolder adds `> `, which
 * cannot be told from a quotation.
 */
export function unquoteFromLines(stored: Buffer, head: Head): Buffer {
  if (isNotedAsQuoted(head)) return unquoteLines(stored, "From ");
  if (filingsOf(head).size === 0) return folderNumberOf(head) > 0 ? stored : unquoteLines(stored, "From ");
  return unquoteLines(
    stored,
    "From ",
    (depth, text) => depth === 1 && hasDate(stored.toString("latin1", text, text + SEPARATOR_BYTES)),
  );
}

/** Takes one `>` from each line that has some and then `opening`. `applies` gets their count and where they end. */
export function unquoteLines(
  stored: Buffer,
  opening: string,
  applies: (depth: number, text: number) => boolean = () => true,
): Buffer {
  const parts: Buffer[] = [];
  let copied = 0;
  for (let hit = stored.indexOf(`>${opening}`); hit >= 0; hit = stored.indexOf(`>${opening}`, hit + 1)) {
    let start = hit;
    while (stored[start - 1] === QUOTE) start--;
    if (stored[start - 1] !== LF || !applies(hit + 1 - start, hit + 1)) continue;
    parts.push(stored.subarray(copied, start));
    copied = start + 1;
  }
  return copied === 0 ? stored : Buffer.concat([...parts, stored.subarray(copied)]);
}
