import { randomUUID } from "node:crypto";
import { closeSync, existsSync, fstatSync, fsyncSync, ftruncateSync, mkdirSync, openSync } from "node:fs";
import { readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { unwritable } from "../../../backends/local/file-error.ts";
import { withFileSource } from "../../../backends/local/file-source.ts";
import { flushFolder, rewriteFile } from "../../../backends/local/folders/durable.ts";
import { stampOf } from "../../../backends/local/stamps.ts";
import type { ByteSource, Extent } from "../../../formats/byte-source.ts";
import { unquoteLines } from "../../../formats/mbox/message.ts";
import { hasDate, SEPARATOR_BYTES } from "../../../formats/mbox/separator.ts";
import { splitMbox, startOfMbox } from "../../../formats/mbox/split.ts";
import { limits } from "../../../formats/limits.ts";
import { isFull } from "../loads.ts";

// Runs in a worker. A crash box is a folder with `origin.json` and the mail of one spool file. The mail is called
// `copy` while the spool may still have it too, and `mbox` once this is its only place.

const WINDOW_BYTES = 256 * 1024;

export interface Origin {
  spool: string;
  /** Where its mail goes without being split. */
  group?: string | undefined;
}

export interface Box extends Origin {
  folder: string;
  /** It is not known whether the spool was emptied. */
  inDoubt: boolean;
}

export interface BoxLoad {
  messages: { offset: number; envelope?: string; raw: Uint8Array }[];
  /** Where the next load starts; null after the last. */
  next: number | null;
}

/** The boxes that hold mail, oldest first. Those that hold none are removed. */
export function listBoxes(parent: string): Box[] {
  const entries = existsSync(parent) ? readdirSync(parent, { withFileTypes: true }) : [];
  const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(parent, name));
  return folders.sort().flatMap((folder) => {
    const inDoubt = existsSync(join(folder, "copy"));
    if (inDoubt || existsSync(join(folder, "mbox")))
      return { ...(JSON.parse(readFileSync(join(folder, "origin.json"), "utf8")) as Origin), folder, inDoubt };
    removeBox(folder);
    return [];
  });
}

/** Moves a spool's mail into a new box. The caller holds the lock. False, with nothing changed, if the spool is being written. */
export function emptySpool(parent: string, origin: Origin): boolean {
  const descriptor = openToEmpty(origin.spool);
  try {
    const before = stampOf(fstatSync(descriptor));
    const folder = join(parent, `${Date.now()}-${randomUUID()}`);
    withFileSource(origin.spool, WINDOW_BYTES, (source) => {
      startOfMail(source);
      const made = mkdirSync(folder, { recursive: true, mode: 0o700 }) ?? folder;
      for (let each = folder; each.length >= made.length; each = dirname(each)) flushFolder(dirname(each));
      rewriteFile(join(folder, "origin.json"), [Buffer.from(JSON.stringify(origin))]);
      rewriteFile(join(folder, "copy"), pieces(source, { offset: 0, length: source.size }));
    });
    // Some programs write without the lock.
    if (stampOf(fstatSync(descriptor)) !== before) return (removeBox(folder), false);
    ftruncateSync(descriptor);
    fsyncSync(descriptor);
    confirm(folder);
    return true;
  } finally {
    closeSync(descriptor);
  }
}

function openToEmpty(spool: string): number {
  try {
    return openSync(spool, "r+");
  } catch (error) {
    throw unwritable(spool, error);
  }
}

/** A spool that starts with all that the box has was not emptied, so the box goes. The caller holds the lock. */
export function settleDoubt({ folder, spool }: Box): void {
  const startsAlike = (copy: ByteSource, original: ByteSource): boolean => {
    for (let at = 0; at < copy.size; at += WINDOW_BYTES) {
      const piece = copy.read(at, WINDOW_BYTES);
      if (!piece.equals(original.read(at, piece.length))) return false;
    }
    return true;
  };
  const isStillThere =
    statSync(spool, { throwIfNoEntry: false }) !== undefined &&
    withFileSource(join(folder, "copy"), 0, (copy) =>
      withFileSource(spool, 0, (original) => startsAlike(copy, original)),
    );
  if (isStillThere) removeBox(folder);
  else confirm(folder);
}

function confirm(folder: string): void {
  renameSync(join(folder, "copy"), join(folder, "mbox"));
  flushFolder(folder);
}

export function removeBox(folder: string): void {
  // The mail goes first, since it cannot be used without its origin.
  for (const name of ["copy", "mbox"]) rmSync(join(folder, name), { force: true });
  flushFolder(folder);
  rmSync(folder, { recursive: true });
}

/** The next messages of a box. One that is too large to store is saved beside the box, as a file ending in `.eml`. */
export function readBox(folder: string, from: number | undefined): BoxLoad {
  return withFileSource(join(folder, "mbox"), WINDOW_BYTES, (source) => {
    const messages: BoxLoad["messages"] = [];
    let [end, bytes] = [from ?? startOfMail(source), 0];
    for (const extent of splitMbox(source, end)) {
      const gap = source.read(end, extent.offset - end).toString("latin1");
      if (isFull(messages.length, bytes)) return { messages, next: end + gap.indexOf("From ") };
      if (extent.length > limits.messageBytes) rewriteFile(`${folder}-${extent.offset}.eml`, pieces(source, extent));
      else {
        const raw = new Uint8Array(unquoteLines(source.read(extent.offset, extent.length), "From "));
        messages.push({ offset: extent.offset, envelope: gap.trim(), raw });
      }
      [end, bytes] = [extent.offset + extent.length, bytes + extent.length];
    }
    // A last message that breaks off before its first header is still kept.
    const rest = source
      .read(end, source.size - end)
      .toString("latin1")
      .trimStart();
    if (rest !== "") messages.push({ offset: end + 1, raw: Buffer.from(rest, "latin1") });
    return { messages, next: null };
  });
}

/** Throws for a file that is no mbox. A first message without a header does not make it one. */
function startOfMail(source: ByteSource): number {
  const opening = source.read(0, SEPARATOR_BYTES).toString("latin1");
  return /^From [^\r\n]*\r?\n/.test(opening) && hasDate(opening) ? 0 : startOfMbox(source);
}

function* pieces(source: ByteSource, { offset, length }: Extent): Generator<Buffer> {
  for (let at = 0; at < length; at += WINDOW_BYTES) yield source.read(offset + at, Math.min(WINDOW_BYTES, length - at));
}

/** How a spool ends: between messages, after a whole line, or in the middle of one. */
export function endingOf(spool: string): "message" | "line" | "cut" {
  const end = withFileSource(spool, 0, (source) => source.read(Math.max(source.size - 3, 0), 3).toString("latin1"));
  return /\n\r?\n$/.test(end) ? "message" : end.endsWith("\n") ? "line" : "cut";
}
