import Database from "better-sqlite3";
import { messageOf } from "../../formats/errors.ts";
import { explained, storageFaultOf } from "./faults.ts";
import { migrations } from "./migrations.ts";

const PRAGMAS = [
  "journal_mode = WAL",
  "synchronous = FULL",
  "fullfsync = ON",
  "wal_autocheckpoint = 32000",
  "journal_size_limit = 67108864",
];

/** For writing, the database is made if it is missing, and brought up to this release. */
export function openDatabase(file: string, access: "read" | "write"): Database.Database {
  let database: Database.Database | undefined;
  try {
    database = new Database(file, { readonly: access === "read" });
    const version = versionOf(database);
    if (version > migrations.length) throw new Error(fromNewerRelease(version));
    if (access === "write") prepareToWrite(database, version);
    return database;
  } catch (error) {
    database?.close();
    if (storageFaultOf(error)) throw explained(error, file);
    throw new Error(`${file} cannot be opened: ${messageOf(error)}`, { cause: error });
  }
}

/** How many migrations have run. */
export function versionOf(database: Database.Database): number {
  return Number(database.pragma("user_version", { simple: true }));
}

function fromNewerRelease(version: number): string {
  return (
    `a newer release of tidings wrote it (its format is ${version}, and this release reads up to ${migrations.length}). ` +
    "Nothing was changed. Upgrade tidings, or restore a backup from before the upgrade."
  );
}

function prepareToWrite(database: Database.Database, version: number): void {
  for (const pragma of PRAGMAS) database.pragma(pragma);
  if (version === migrations.length) return;
  // All or none, so that the release before can still open what a failed upgrade leaves.
  database.transaction(() => {
    for (const migration of migrations.slice(version)) database.exec(migration);
    database.pragma(`user_version = ${migrations.length}`);
  })();
}
