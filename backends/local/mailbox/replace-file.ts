// Writes that survive a power cut. They block, so they are for worker threads.
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { flushFolder } from "../folders/durable.ts";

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

/** Always the same, so that the next write clears away one that a crash left: it may be as large as the mailbox. */
export function draftOf(file: string): string {
  return join(dirname(file), `.${basename(file)}.tidings-new`);
}

/**
 * Has `fill` write a new file, and puts that in the place of `file` with the owner and mode of `like`.
 * If `isStillWanted` says no at the last moment, nothing changes.
 */
export function replaceFile(
  file: string,
  like: Stats | undefined,
  fill: (descriptor: number) => void,
  isStillWanted = (): boolean => true,
): boolean {
  const draft = draftOf(file);
  rmSync(draft, { force: true });
  try {
    withDescriptor(draft, "wx", (descriptor) => {
      const { uid, gid } = fstatSync(descriptor);
      if (like && (like.uid !== uid || like.gid !== gid)) fchownSync(descriptor, like.uid, like.gid);
      if (like) fchmodSync(descriptor, like.mode & 0o7777);
      fill(descriptor);
      fsyncSync(descriptor);
    });
    if (!isStillWanted()) return false;
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
  flushFolder(dirname(file));
  return true;
}
