import { existsSync, readFileSync, statSync } from "node:fs";
import { editActive, parseActive, type ActiveGroup } from "../../../formats/active.ts";
import { FormatError } from "../../../formats/errors.ts";
import { limits, printBytes } from "../../../formats/limits.ts";
import { rewriteFile } from "../folders/durable.ts";
import { stampOf } from "../stamps.ts";

const TRIES = 10;

export function activeEntry(file: string, name: string): ActiveGroup | undefined {
  return parseActive(readActive(file)).find((group) => group.name === name);
}

/** Changes one group's line. Gnus takes no lock, so the change is made again if the file is written meanwhile. */
export function updateActive(file: string, name: string, change: (old?: ActiveGroup) => ActiveGroup | null): void {
  for (let tries = 0; tries < TRIES; tries++) {
    const stamp = stampOrNone(file);
    const old = readActive(file);
    const edited = editActive(old, name, change);
    if (edited.equals(old) || rewriteFile(file, [edited], () => stampOrNone(file) === stamp)) return;
  }
  throw new FormatError(`another program keeps writing ${file} (try again later)`);
}

function stampOrNone(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats ? stampOf(stats) : "";
}

function readActive(file: string): Buffer {
  if (!existsSync(file)) return Buffer.alloc(0);
  const stats = statSync(file);
  if (stats.isFile() && stats.size <= limits.activeBytes) return readFileSync(file);
  throw new FormatError(`${file} is not a file of at most ${printBytes(limits.activeBytes)} (move it away)`);
}
