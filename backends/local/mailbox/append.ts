// Appending, with a journal from which an append that a crash cut short is taken back.
import {
  constants,
  existsSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { textAt, type ByteSource } from "../../../formats/byte-source.ts";
import { FormatError } from "../../../formats/errors.ts";
import type { Filing } from "../../../formats/mbox/filing.ts";
import { SEPARATOR_BYTES } from "../../../formats/mbox/separator.ts";
import type { Incoming } from "../../backend.ts";
import { withFileSource } from "../file-source.ts";
import { flushFolder, replaceByDraft, withDescriptor } from "../folders/durable.ts";
import { stampOf } from "../stamps.ts";
import type { Files, IndexState, MailboxFile } from "./index-state.ts";
import { sequelOf } from "./indexing.ts";
import { writableLayout, type WritableLayout } from "./layouts.ts";
import { rewrite } from "./rewrite.ts";
import { draftOf, journalOf } from "./side-files.ts";

/** Makes an empty mailbox, unless there is a file already. */
export function createMailbox({ mailbox, format }: MailboxFile): void {
  if (existsSync(mailbox)) return;
  const made = mkdirSync(dirname(mailbox), { recursive: true, mode: 0o700 });
  withDescriptor(mailbox, "ax", (descriptor) => {
    writeFileSync(descriptor, writableLayout(format).blank);
    fsyncSync(descriptor);
  });
  flushFolder(dirname(mailbox));
  if (made !== undefined) flushFolder(dirname(made));
}

export function checkWhole(files: Files, state: IndexState): void {
  const isWhole = (source: ByteSource): boolean =>
    sequelOf(source, files, state).kind === "end" && writableLayout(files.format).end(source) !== null;
  if (state.rest === "nothing" && withFileSource(files.mailbox, 0, isWhole)) return;
  throw new FormatError("its last message is half written (try again later, or mend the end of the file)");
}

/** Adds messages with the numbers from `first` on. "stale" when the file no longer has `stamp`. */
export function append(
  file: MailboxFile,
  stamp: string,
  messages: Incoming[],
  first: Filing,
  now: number,
): "stale" | undefined {
  const layout = writableLayout(file.format);
  const real = realpathSync(file.mailbox);
  const entries = messages.map(({ raw, marks }, n) =>
    layout.print(raw, marks, { ...first, number: first.number + n }, now),
  );
  const { start, joint, size } = withFileSource(real, 0, (source) => {
    const end = layout.end(source) ?? source.size;
    return { start: end, joint: layout.joint(source, end), size: source.size };
  });
  const added = Buffer.concat([Buffer.from(joint), ...entries]);
  return withDescriptor(real, constants.O_WRONLY | constants.O_APPEND, (descriptor) => {
    replaceByDraft(journalOf(real), draftOf(journalOf(real)), (journal) => {
      writeFileSync(journal, `${start}\n`);
      writeFileSync(journal, added);
    });
    const isUnchanged = stampOf(statSync(real)) === stamp;
    try {
      if (isUnchanged && start < size) ftruncateSync(descriptor, start);
      if (isUnchanged) writeFileSync(descriptor, added);
      fsyncSync(descriptor);
    } catch (error) {
      recover(file);
      throw error;
    }
    dropJournal(real);
    return isUnchanged ? undefined : "stale";
  });
}

/** Under the lock: takes back an append that was cut short, and clears away what a crash left. */
export function recover({ mailbox, format }: MailboxFile): void {
  const real = realpathSync(mailbox);
  for (const file of [real, journalOf(real)]) rmSync(draftOf(file), { force: true });
  if (!existsSync(journalOf(real))) return;
  const journal = readFileSync(journalOf(real));
  const added = journal.subarray(journal.indexOf("\n") + 1);
  const start = Number.parseInt(journal.toString("latin1", 0, 20));
  const [stats, layout] = [statSync(real), writableLayout(format)];
  const end = withFileSource(real, 0, (source) => endOfTorn(source, start, added, layout));
  if (end === stats.size) truncateSync(real, start);
  else if (end !== null) {
    const cut = rewrite(real, stampOf(stats), (source) => [{ start, end, text: layout.joint(source, start) }]);
    if (cut === "stale") throw new FormatError("another program is writing to it (it will be tried again)");
  }
  withDescriptor(real, "r", fsyncSync);
  dropJournal(real);
}

/** Where the torn remains of `added` end. Null if there are none: all of it arrived, or nothing that is surely ours. */
function endOfTorn(source: ByteSource, start: number, added: Buffer, layout: WritableLayout): number | null {
  if (!(start < source.size)) return null;
  const found = source.read(start, added.length);
  if (found.equals(added)) return null;
  // After a power cut, blocks that never reached the disk read as zeros.
  const isAllOurs = found.every((byte, at) => byte === added[at] || byte === 0);
  if (isAllOurs && start + found.length === source.size) return source.size;

  // Another program has appended since. Its entry starts just after ours broke off, or a little before by looking alike.
  const same = found.findIndex((byte, at) => byte !== added[at]);
  const gap = /^[\0\r\n]*/.exec(textAt(source, start + same, added.length - same + 2))?.[0].length ?? 0;
  const earliest = Math.max(0, same - SEPARATOR_BYTES);
  for (let at = same + gap; at >= earliest; at--) {
    if (layout.opensEntry(textAt(source, start + at, SEPARATOR_BYTES))) return at > 0 ? start + at : null;
  }
  return null;
}

function dropJournal(real: string): void {
  rmSync(journalOf(real), { force: true });
  flushFolder(dirname(real));
}
