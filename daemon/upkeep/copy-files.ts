import { chmodSync, copyFileSync, fsyncSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { flushFolder, withDescriptor } from "../../backends/local/folders/durable.ts";

/** Copies a file or a whole folder, if there is one. The copy is private, and on the disk when this returns. */
export function copyPrivately(from: string, to: string): void {
  const found = statSync(from, { throwIfNoEntry: false });
  if (found?.isDirectory()) {
    mkdirSync(to, { recursive: true, mode: 0o700 });
    for (const name of readdirSync(from)) copyPrivately(join(from, name), join(to, name));
    flushFolder(to);
  } else if (found) {
    copyFileSync(from, to);
    sealFile(to);
  }
}

export function sealFile(file: string): void {
  chmodSync(file, 0o600);
  withDescriptor(file, "r", fsyncSync);
}

/** 0 for a file that is missing. */
export function sizeOf(file: string): number {
  return statSync(file, { throwIfNoEntry: false })?.size ?? 0;
}
