import { readdirSync, readFileSync, statSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { isMissing, reasonOf, unreadable, unwritable } from "../../../backends/local/file-error.ts";
import { flushFolder } from "../../../backends/local/folders/durable.ts";

// Runs in a worker.

export interface MaildirFile {
  file: string;
  bytes: number;
}

/** `tmp` holds what is still being written. */
const FOLDERS = ["new", "cur"];

/** The messages in the order of their names, which start with the time of delivery. */
export function listMaildir(maildir: string): MaildirFile[] {
  const found = FOLDERS.flatMap((folder) => {
    try {
      return readdirSync(join(maildir, folder)).map((name) => ({ name, file: join(maildir, folder, name) }));
    } catch (error) {
      if (folder === "cur" && isMissing(error)) return [];
      throw unreadable(join(maildir, folder), error);
    }
  });
  const { compare } = new Intl.Collator("en", { numeric: true });
  return found
    .filter(({ name }) => !name.startsWith("."))
    .sort((a, b) => compare(a.name, b.name))
    .flatMap(({ file }) => {
      const stats = statSync(file, { throwIfNoEntry: false });
      // One that has just been renamed is listed, so that reading it tells of that.
      return stats && !stats.isFile() ? [] : { file, bytes: stats?.size ?? 0 };
    });
}

/** For each file its bytes, why it cannot be read, or null if it has gone. */
export function readFiles(files: string[]): (Uint8Array | string | null)[] {
  return files.map((file) => {
    try {
      return new Uint8Array(readFileSync(file));
    } catch (error) {
      return isMissing(error) ? null : `Cannot read ${file}: ${reasonOf(error)}`;
    }
  });
}

/** False if one had gone, perhaps only to another name. */
export function removeFiles(files: string[], folders: string[]): boolean {
  let isComplete = true;
  for (const file of files) {
    try {
      unlinkSync(file);
    } catch (error) {
      if (!isMissing(error)) throw unwritable(file, error);
      isComplete = false;
    }
  }
  for (const folder of folders) flushFolder(folder);
  return isComplete;
}
