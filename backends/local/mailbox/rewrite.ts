import {
  accessSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  realpathSync,
  statSync,
  writeFileSync,
} from "node:fs";
import type { ByteSource } from "../../../formats/byte-source.ts";
import { withFileSource } from "../file-source.ts";
import { replaceByDraft } from "../folders/durable.ts";
import { stampOf } from "../stamps.ts";
import type { Span } from "./layouts.ts";
import { draftOf } from "./side-files.ts";

const COPY_BYTES = 1024 * 1024;

/** Puts `text` in the place of a span. */
export interface Splice extends Span {
  text: Uint8Array | string;
}

/** Gives splices in the order of the file, or "stale" as soon as the file turns out to be other than was thought. */
export type Splicer = (source: ByteSource) => Iterable<Splice | "stale">;

/** Replaces a file by a copy with splices. "stale", and no change, if it does not have `stamp` from start to end. */
export function rewrite(mailbox: string, stamp: string, splicer: Splicer): "stale" | undefined {
  const real = realpathSync(mailbox);
  // A rename would get round a file's being read-only.
  accessSync(real, constants.W_OK);
  let isComplete = false;
  const fill = (descriptor: number): void => {
    takeOwnerAndMode(descriptor, real);
    isComplete = withFileSource(real, 0, (source) => copySpliced(source, splicer(source), descriptor));
  };
  const isUnchanged = (): boolean => isComplete && stampOf(statSync(real)) === stamp;
  return replaceByDraft(real, draftOf(real), fill, isUnchanged) ? undefined : "stale";
}

function takeOwnerAndMode(descriptor: number, from: string): void {
  const [like, { uid, gid }] = [statSync(from), fstatSync(descriptor)];
  if (like.uid !== uid || like.gid !== gid) fchownSync(descriptor, like.uid, like.gid);
  fchmodSync(descriptor, like.mode & 0o7777);
}

function copySpliced(source: ByteSource, splices: Iterable<Splice | "stale">, descriptor: number): boolean {
  let copied = 0;
  const copyUpTo = (end: number): void => {
    for (; copied < end; copied = Math.min(end, copied + COPY_BYTES)) {
      writeFileSync(descriptor, source.read(copied, Math.min(COPY_BYTES, end - copied)));
    }
  };
  for (const splice of splices) {
    if (splice === "stale" || splice.start < copied) return false;
    copyUpTo(splice.start);
    writeFileSync(descriptor, splice.text);
    copied = splice.end;
  }
  copyUpTo(source.size);
  return true;
}
