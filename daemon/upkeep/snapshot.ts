import { mkdirSync, rmSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import Database from "better-sqlite3";
import { isMissing } from "../../backends/local/file-error.ts";
import { flushFolder } from "../../backends/local/folders/durable.ts";
import { dataFiles, type DataFiles } from "../../config/places.ts";
import { openDatabase } from "../store/open.ts";
import { copyPrivately, sealFile } from "./copy-files.ts";

const TRIES = 50;
const ALL_PAGES = 2 ** 31 - 1;
/** All else beside the database can be made again. Small files that are replaced whole, or never changed. */
const SIDE_FILES = ["newsrc", "token", "gnusWaiting", "drafts", "crashBoxes"] as const;

/**
 * Copies all that a data folder has the only copy of, as it is at one moment, while a daemon may be writing to it.
 * It knows next to nothing of the schema, since it also copies the data of earlier releases.
 */
export async function copyData(dataDir: string, folder: string): Promise<void> {
  const [from, to] = [dataFiles(dataDir), dataFiles(folder)];
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const database = openDatabase(from.database, "read");
  try {
    for (let tries = 1; !holdMomentAndCopyFiles(database, from, to); tries++) {
      database.exec("ROLLBACK");
      if (tries === TRIES) throw new Error("its drafts and incoming mail keep changing. Try again in a moment.");
    }
    await database.backup(to.database, { progress: () => ALL_PAGES });
  } finally {
    database.close();
  }
  // Without a log, it is one file, and can be read on a disk that is read-only.
  const copy = new Database(to.database);
  try {
    copy.pragma("journal_mode = DELETE");
  } finally {
    copy.close();
  }
  sealFile(to.database);
  flushFolder(folder);
}

/** Starts a transaction, and says whether the copied files belong with what it sees. */
function holdMomentAndCopyFiles(database: Database.Database, from: DataFiles, to: DataFiles): boolean {
  const draftsIn = (each: Database.Database): unknown[] => each.prepare("SELECT * FROM drafts").all();
  database.exec("BEGIN");
  const drafts = draftsIn(database);
  try {
    for (const name of SIDE_FILES) {
      rmSync(to[name], { recursive: true, force: true });
      copyPrivately(from[name], to[name]);
    }
  } catch (error) {
    if (isMissing(error)) return false;
    throw error;
  }
  // A draft's files come before its row and go after it, so they were all there if the row still is.
  const later = openDatabase(from.database, "read");
  try {
    return isDeepStrictEqual(drafts, draftsIn(later));
  } finally {
    later.close();
  }
}
