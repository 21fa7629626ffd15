// The files that stand beside a mailbox while it is written.
import { access, realpath } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { withDotLock } from "../dot-lock.ts";

/** What is being appended to a file, whose path has no links in it. */
export function journalOf(real: string): string {
  return join(dirname(real), `.${basename(real)}.tidings-append`);
}

export async function hasJournal(mailbox: string): Promise<boolean> {
  try {
    await access(journalOf(await realpath(mailbox)));
    return true;
  } catch {
    return false;
  }
}

/** Other programs may know a mailbox by a link to it or by its own name, so both are locked. */
export async function withMailboxLock<Result>(
  mailbox: string,
  signal: AbortSignal,
  work: () => Promise<Result>,
): Promise<Result> {
  const named = join(await realpath(dirname(mailbox)), basename(mailbox));
  const real = await realpath(mailbox).catch(() => named);
  return withDotLock(real, signal, real === named ? work : () => withDotLock(named, signal, work));
}

/** Always the same, so that the next write clears away one that a crash left: it may be as large as the mailbox. */
export function draftOf(file: string): string {
  return join(dirname(file), `.${basename(file)}.tidings-new`);
}
