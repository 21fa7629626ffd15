import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { dataFiles, type DataFiles } from "../../config/places.ts";
import { replaceFile } from "../../config/replace-file.ts";
import { restoreNewsrc, SEQ_LEAP } from "../newsrc/restore.ts";
import { writeNewsrc } from "../newsrc/write.ts";
import { recount } from "../store/audit.ts";
import { latestSeq, restartLog } from "../store/changes.ts";
import { storageFaultOf } from "../store/faults.ts";
import { openDatabase, versionOf } from "../store/open.ts";
import { Store } from "../store/store.ts";
import { sizeOf } from "./copy-files.ts";
import { stageReplacement } from "./replacement.ts";
import { rewind } from "./rewind.ts";
import { asideFolder, newAsideName, NOTICE } from "./set-aside.ts";

/** Tables that make sense without the articles, and that no source can give again. */
const STANDING_ALONE = ["drafts", "tokens", "correspondents", "mailLeft", "deliveredMail"];
/** Tables that are only a history or follow from the articles, so nothing is lost with them. */
const DISPENSABLE = ["changes", "threads"];

/** Leaves word that the database is to be set aside when the data folder is next opened. */
export function reportDamage(dataDir: string, finding: string): void {
  replaceFile(dataFiles(dataDir).damage, finding);
}

/** Makes a new database ready, from what can be read of the damaged one, or else from newsrc.json. */
export function stageRescue(dataDir: string): Promise<void> {
  const files = dataFiles(dataDir);
  const asideName = newAsideName(dataDir, "damaged");
  const aside = asideFolder(dataDir, asideName);
  return stageReplacement(dataDir, asideName, (folder) => {
    const staged = dataFiles(folder);
    const outcome = rescueAll(files, staged) ? ALL_RESCUED : rescueSome(files, staged);
    const finding = readFileSync(files.damage, "utf8").trim();
    const notice = `${finding} It was set aside in ${aside}. ${outcome} Delete ${join(aside, NOTICE)} to end this notice.`;
    replaceFile(join(folder, NOTICE), `${notice}\n`);
  });
}

const ALL_RESCUED = "All its articles, marks and drafts could still be read, and are in the new one.";
const WHAT_IS_MISSING =
  'Articles come back from their sources, but not entries that have left their feed or news that has expired. If you have a backup, "tidings restore FOLDER" goes back to it.';

function rescueAll(files: DataFiles, staged: DataFiles): boolean {
  const lost = copyTables(files.database, staged.database);
  if (lost.some((table) => !DISPENSABLE.includes(table))) return false;
  // Pages can be sound while the text in them is not.
  return unlessUnreadable(() => {
    const garbled = withStore(staged.database, (store) =>
      store.write(() => {
        recount(store);
        restartLog(store, latestSeq(store) + SEQ_LEAP);
        return dropGarbledDrafts(store);
      }),
    );
    writeNewsrc(staged.database, staged.newsrc);
    return garbled === 0;
  });
}

function dropGarbledDrafts(store: Store): number {
  return store.column("DELETE FROM drafts WHERE NOT json_valid(content) RETURNING id").length;
}

function rescueSome(files: DataFiles, staged: DataFiles): string {
  for (const ending of ["", "-wal", "-shm"]) rmSync(staged.database + ending, { force: true });
  const lost = copyTables(files.database, staged.database, STANDING_ALONE);
  const hasMarks = withStore(staged.database, (store) => {
    const restored = restoreNewsrc(store, files.newsrc);
    if (dropGarbledDrafts(store) > 0) lost.push("drafts");
    rewind(store, files.newsrc);
    // The ids of the articles that drafts answer will go to others.
    store.run("UPDATE drafts SET content = json_set(content, '$.articles', json('[]'))");
    return restored;
  });
  writeNewsrc(staged.database, staged.newsrc);
  const marks = hasMarks ? "were restored from newsrc.json" : "are missing, since there was no newsrc.json";
  const drafts = lost.includes("drafts") ? "may be missing" : "were rescued, and any that were queued wait for you";
  return `Subscriptions and marks ${marks}. Drafts ${drafts}. ${WHAT_IS_MISSING}`;
}

function withStore<Result>(file: string, work: (store: Store) => Result): Result {
  const store = new Store(file);
  try {
    return work(store);
  } finally {
    store.close();
  }
}

/** Copies tables row by row into a new database, which builds its own indexes. Gives those that were not read whole. */
function copyTables(damaged: string, fresh: string, only?: string[]): string[] {
  const to = openDatabase(fresh, "write");
  let from: Database.Database | undefined;
  try {
    const sql = "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name = 'sqlite_sequence'";
    const tables = only ?? to.prepare<[], string>(sql).pluck().all();
    const source = (from = openIfAlike(damaged, to));
    return source ? tables.filter((table) => !to.transaction(copyTable)(source, to, table)) : tables;
  } finally {
    from?.close();
    to.close();
  }
}

function openIfAlike(file: string, model: Database.Database): Database.Database | undefined {
  // SQLite would delete the log of an empty file.
  if (sizeOf(file) === 0) return undefined;
  const database = new Database(file, { readonly: true });
  // Lets SQLite read a file that is shorter than its header says.
  const isAlike = (): boolean => {
    database.unsafeMode().pragma("writable_schema = ON");
    return versionOf(database) === versionOf(model);
  };
  if (unlessUnreadable(isAlike)) return database;
  database.close();
  return undefined;
}

function copyTable(from: Database.Database, to: Database.Database, table: string): boolean {
  return unlessUnreadable(() => {
    const rows = from.prepare<[], unknown[]>(`SELECT * FROM "${table}" NOT INDEXED`).raw().safeIntegers();
    const insert = to.prepare(`INSERT INTO "${table}" VALUES (?${",?".repeat(rows.columns().length - 1)})`);
    to.exec(`DELETE FROM "${table}"`);
    for (const row of rows.iterate()) insert.run(row);
    return true;
  });
}

/** Damage shows in many ways, down to rows that break a constraint. A full disk is not one of them. */
function unlessUnreadable(read: () => boolean): boolean {
  try {
    return read();
  } catch (error) {
    const isRead = error instanceof Database.SqliteError && /^SQLITE_IOERR_(SHORT_)?READ$/.test(error.code);
    if (isRead || (storageFaultOf(error) ?? "damaged") === "damaged") return false;
    throw error;
  }
}
