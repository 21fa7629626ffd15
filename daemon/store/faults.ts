import { statfsSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, messageOf } from "../../formats/errors.ts";

export type StorageFault = "full" | "read-only" | "failing" | "damaged";

/** By the codes of SQLite and of the system. */
const FAULTS: [RegExp, StorageFault][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT|EFBIG)$/, "full"],
  [/^(SQLITE_READONLY.*|EROFS|EACCES|EPERM)$/, "read-only"],
  [/^SQLITE_(CORRUPT.*|NOTADB)$/, "damaged"],
  [/^(SQLITE_IOERR.*|SQLITE_CANTOPEN.*|EIO)$/, "failing"],
];

const ADVICE: Record<Exclude<StorageFault, "damaged">, string> = {
  full: "its disk is full, or a quota is used up. Make room",
  "read-only": "it is read-only. Let the user who runs tidings write to it and to its files",
  failing: "its disk refuses, as one that is over its quota, read-only or failing does. Check the disk",
};

/** The data folder has failed. What was confirmed before is safe, unless the fault is `damaged`. */
export class StorageError extends Error {
  override readonly name = "StorageError";
  readonly fault: StorageFault;
  readonly code: string | undefined;

  constructor(fault: StorageFault, file: string, cause: unknown) {
    super(
      fault === "damaged"
        ? `The database ${file} is damaged (${messageOf(cause)}).`
        : `The data folder ${dirname(file)} cannot be written to: ${ADVICE[fault]}.`,
      { cause },
    );
    this.fault = fault;
    this.code = codeOf(cause);
  }
}

export function storageFaultOf(error: unknown): StorageFault | undefined {
  const code = codeOf(error) ?? "";
  return FAULTS.find(([pattern]) => pattern.test(code))?.[1];
}

/** Puts a failure to use a file of the data folder into the user's words. Other errors stay as they are. */
export function explained(error: unknown, file: string): unknown {
  if (error instanceof StorageError) return error;
  const fault = storageFaultOf(error);
  // SQLite reports a full disk as such only for some of its writes.
  const isFull = fault === "failing" && freeBytes(dirname(file)) < 65_536;
  return fault ? new StorageError(isFull ? "full" : fault, file, error) : error;
}

/** Infinite if the system does not tell. */
export function freeBytes(folder: string): number {
  try {
    const { bavail, bsize, blocks } = statfsSync(folder);
    return blocks > 0 ? bavail * bsize : Infinity;
  } catch {
    return Infinity;
  }
}

/** For a write that reading does not depend on, so that reading goes on while the disk is full. */
export function ifWritable(write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!(error instanceof StorageError) || error.fault === "damaged") throw error;
  }
}
