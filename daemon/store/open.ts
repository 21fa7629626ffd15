import Database from "better-sqlite3";
import { codeOf, messageOf } from "../../formats/errors.ts";
import { migrations } from "./migrations.ts";

const PRAGMAS = [
  "journal_mode = WAL",
  "synchronous = FULL",
  "fullfsync = ON",
  "wal_autocheckpoint = 8000",
  "journal_size_limit = 67108864",
];

/** For writing, the database is made if it is missing, and brought up to this release. */
export function openDatabase(file: string, access: "read" | "write"): Database.Database {
  try {
    const database = new Database(file, { readonly: access === "read" });
    if (access === "write") prepareToWrite(database);
    return database;
  } catch (error) {
    const remedy = /^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error) ?? "")
      ? ". Move it away, and the next start restores subscriptions and marks from newsrc.json."
      : "";
    throw new Error(`${file} cannot be opened: ${messageOf(error)}${remedy}`, { cause: error });
  }
}

function prepareToWrite(database: Database.Database): void {
  const version = Number(database.pragma("user_version", { simple: true }));
  if (version > migrations.length) throw new Error("a newer tidings wrote it. Upgrade tidings; nothing was changed.");
  for (const pragma of PRAGMAS) database.pragma(pragma);
  for (const [index, migration] of migrations.entries()) {
    if (index >= version)
      database.transaction(() => database.exec(`${migration}; PRAGMA user_version = ${index + 1}`))();
  }
}
