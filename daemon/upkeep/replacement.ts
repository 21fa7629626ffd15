import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { flushFolder } from "../../backends/local/folders/durable.ts";
import { dataFiles } from "../../config/places.ts";
import { replaceFile } from "../../config/replace-file.ts";
import { codeOf } from "../../formats/errors.ts";
import { holdLock } from "../data-dir.ts";
import { StorageError } from "../store/faults.ts";
import { sizeOf } from "./copy-files.ts";
import { asideFolder, NOTICE } from "./set-aside.ts";

// A new database is made ready in a folder of its own, and only then takes the old one's place. That takes several
// renames, each of which can be repeated, so the next start finishes what a crash has cut off.

/** Holds the name under which the old files are set aside. */
const ASIDE = "aside";

/** Has `fill` write a replacement, which counts only once it is whole. The daemon may be running. */
export async function stageReplacement<Result>(
  dataDir: string,
  asideName: string,
  fill: (folder: string) => Promise<Result> | Result,
): Promise<Result> {
  const { replacement } = dataFiles(dataDir);
  const unfinished = `${replacement}.unfinished`;
  const release = lockStaging(`${replacement}.lock`);
  try {
    if (existsSync(replacement)) throw new Error('An earlier restore is not finished. "tidings serve" finishes it.');
    rmSync(unfinished, { recursive: true, force: true });
    mkdirSync(unfinished, { mode: 0o700 });
    const result = await fill(unfinished);
    const { database } = dataFiles(unfinished);
    // Closing a database does not say so when there is no room to empty its log into it.
    if (sizeOf(`${database}-wal`) > 0) throw new StorageError("full", dataFiles(dataDir).database, undefined);
    replaceFile(join(unfinished, ASIDE), asideName);
    renameSync(unfinished, replacement);
    flushFolder(dataDir);
    return result;
  } finally {
    rmSync(unfinished, { recursive: true, force: true });
    release();
  }
}

function lockStaging(file: string): () => void {
  try {
    return holdLock(file);
  } catch (error) {
    throw codeOf(error) === "SQLITE_BUSY" ? new Error("Another restore is under way.") : error;
  }
}

/** Calls off a replacement that no daemon has begun to put in place. */
export function dropReplacement(dataDir: string): void {
  const { replacement } = dataFiles(dataDir);
  if (existsSync(replacement)) renameSync(replacement, `${replacement}.unfinished`);
  rmSync(`${replacement}.unfinished`, { recursive: true, force: true });
}

/** Puts the replacement in place, if there is one. The caller holds the data folder, and has no database open. */
export function finishReplacement(dataDir: string): void {
  const files = dataFiles(dataDir);
  const staged = dataFiles(files.replacement);
  if (existsSync(staged.database)) {
    const folder = asideFolder(dataDir, readFileSync(join(files.replacement, ASIDE), "utf8"));
    const aside = dataFiles(folder);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    flushFolder(files.setAside);
    for (const ending of ["", "-wal", "-shm"]) {
      move(files.database + ending, aside.database + ending);
      rmSync(files.index + ending, { force: true });
    }
    move(files.damage, aside.damage);
    move(join(files.replacement, NOTICE), join(folder, NOTICE));
    for (const name of ["newsrc", "drafts", "gnusWaiting"] as const) {
      if (!existsSync(staged[name])) continue;
      move(files[name], aside[name]);
      move(staged[name], files[name]);
    }
    if (!existsSync(files.token)) move(staged.token, files.token);
    addCrashBoxes(staged.crashBoxes, files.crashBoxes);
    move(staged.database, files.database);
  }
  rmSync(files.replacement, { recursive: true, force: true });
}

/** Those in the data folder stay, since they may hold the only copy of mail that has come since the backup. */
function addCrashBoxes(from: string, to: string, depth = 0): void {
  if (!existsSync(from)) return;
  // The folders above a box are those of its server and of its source.
  if (!existsSync(to)) move(from, to);
  else if (depth < 3) for (const name of readdirSync(from)) addCrashBoxes(join(from, name), join(to, name), depth + 1);
}

function move(from: string, to: string): void {
  if (!existsSync(from)) return;
  renameSync(from, to);
  flushFolder(dirname(to));
  flushFolder(dirname(from));
}
