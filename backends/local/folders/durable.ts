import { randomBytes } from "node:crypto";
import { closeSync, existsSync, fchmodSync, fsync, fsyncSync, linkSync, lstatSync, mkdirSync, openSync } from "node:fs";
import { realpathSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { codeOf } from "../../../formats/errors.ts";

// Steps on files that a crash cannot leave half done. They block, so they are for worker threads.

const DRAFT = /^\.tidings-[\da-f]{16}$/;
/** A draft of this age was left by a crash. */
const ABANDONED_MS = 60 * 60 * 1000;
/** The disk commits together what is flushed together. More would hold up other users of Node's thread pool. */
const FLUSHES_AT_ONCE = 8;
const NO_HARD_LINKS = ["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS"];

const flush = promisify(fsync);

/** A hidden name, which no mail reader takes for a message. */
function draftIn(folder: string): string {
  return join(folder, `.tidings-${randomBytes(8).toString("hex")}`);
}

/** Puts each of `contents` safely on disk under a hidden name, and lends those files to `use`. */
export async function withDrafts<Result>(
  folder: string,
  contents: readonly Uint8Array[],
  use: (drafts: string[]) => Result,
): Promise<Result> {
  const drafts: string[] = [];
  try {
    for (const content of contents) {
      const draft = draftIn(folder);
      drafts.push(draft);
      writeFileSync(draft, content, { flag: "wx", mode: 0o600 });
    }
    const queue = drafts.values();
    await Promise.all(Array.from({ length: FLUSHES_AT_ONCE }, () => flushEach(queue)));
    return use(drafts);
  } finally {
    for (const draft of drafts) rmSync(draft, { force: true });
  }
}

async function flushEach(files: Iterable<string>): Promise<void> {
  for (const file of files) {
    const descriptor = openSync(file, "r+");
    await flush(descriptor).finally(() => closeSync(descriptor));
  }
}

export function removeAbandonedDrafts(folder: string, names: readonly string[]): void {
  for (const file of names.filter((name) => DRAFT.test(name)).map((name) => join(folder, name))) {
    const stats = lstatSync(file, { throwIfNoEntry: false });
    if (stats?.isFile() && Date.now() - stats.mtimeMs > ABANDONED_MS) rmSync(file, { force: true });
  }
}

/** Gives a draft its name. False if the name is taken. */
export function publish(draft: string, file: string): boolean {
  try {
    linkSync(draft, file);
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    if (NO_HARD_LINKS.includes(codeOf(error) ?? "")) return renameIfFree(draft, file);
    throw error;
  }
}

/** A link and an unlink would leave two copies after a crash, so this looks first and then renames. */
export function renameIfFree(from: string, to: string): boolean {
  if (lstatSync(to, { throwIfNoEntry: false })) return false;
  renameSync(from, to);
  return true;
}

export function withDescriptor<Result>(
  file: string,
  flags: string | number,
  use: (descriptor: number) => Result,
): Result {
  const descriptor = openSync(file, flags, 0o600);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Has `fill` write `draft`, and puts that in the place of `file`. `isCurrent` can call it off at the last moment. */
export function replaceByDraft(
  file: string,
  draft: string,
  fill: (descriptor: number) => void,
  isCurrent = (): boolean => true,
): boolean {
  rmSync(draft, { force: true });
  try {
    withDescriptor(draft, "wx", (descriptor) => {
      fill(descriptor);
      fsyncSync(descriptor);
    });
    if (!isCurrent()) return false;
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
  flushFolder(dirname(file));
  return true;
}

/** Writes a file anew, keeping its mode and any link to it. It needs no lock, since no two drafts share a name. */
export function rewriteFile(file: string, pieces: Iterable<Uint8Array>, isCurrent?: () => boolean): boolean {
  const real = existsSync(file) ? realpathSync(file) : file;
  const fill = (descriptor: number): void => {
    const old = statSync(real, { throwIfNoEntry: false });
    if (old) fchmodSync(descriptor, old.mode & 0o777);
    for (const piece of pieces) writeFileSync(descriptor, piece);
  };
  return replaceByDraft(real, draftIn(dirname(real)), fill, isCurrent);
}

/** Makes a folder's list of names survive a power cut. */
export function flushFolder(folder: string): void {
  const descriptor = openSync(folder, "r");
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Some network file systems cannot flush a folder, and need not.
    if (codeOf(error) !== "EINVAL") throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** Makes a folder whose parent exists. */
export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, 0o700);
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
  flushFolder(dirname(folder));
}

/** False if the folder stays. */
export function removeIfEmpty(folder: string): boolean {
  try {
    rmdirSync(folder);
  } catch (error) {
    if (["ENOTEMPTY", "EEXIST", "ENOTDIR", "EBUSY"].includes(codeOf(error) ?? "")) return false;
    throw error;
  }
  flushFolder(dirname(folder));
  return true;
}
