import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, sep } from "node:path";
import { writeReasonOf } from "../../backends/local/file-error.ts";
import { flushFolder } from "../../backends/local/folders/durable.ts";
import { dataFiles } from "../../config/places.ts";
import { codeOf, messageOf } from "../../formats/errors.ts";
import { contentsOf, damageIn, type Contents } from "../store/audit.ts";
import { storageFaultOf } from "../store/faults.ts";
import { Store } from "../store/store.ts";
import { copyData } from "./snapshot.ts";

/** Writes a checked backup to a new folder, which appears whole or not at all. The daemon may be running. */
export async function backUp(dataDir: string, folder: string): Promise<Contents> {
  const files = dataFiles(dataDir);
  if (!existsSync(files.database)) throw new Error(`There is nothing to back up: ${files.database} does not exist.`);
  if ([files.drafts, files.crashBoxes].some((copied) => `${folder}${sep}`.startsWith(`${copied}${sep}`)))
    throw new Error(`${folder} is among the files that are backed up. Name a folder outside ${dataDir}.`);
  if (!isFree(folder)) throw new Error(`${folder} exists, and a backup never replaces anything. Name a new folder.`);
  let unfinished: string | undefined;
  try {
    mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
    unfinished = mkdtempSync(`${folder}.unfinished-`);
    await copyData(dataDir, unfinished);
    const contents = inspect(dataFiles(unfinished).database);
    renameSync(unfinished, folder);
    flushFolder(dirname(folder));
    return contents;
  } catch (error) {
    if (unfinished) rmSync(unfinished, { recursive: true, force: true });
    const isDamaged = storageFaultOf(error) === "damaged";
    const reason = isDamaged ? `${files.database} is damaged. Run "tidings doctor"` : reasonOf(error);
    throw new Error(`No backup was written to ${folder}: ${reason.replace(/\.?$/, ".")}`, { cause: error });
  }
}

/** Throws if any page of the database is damaged. */
export function inspect(database: string): Contents {
  const store = new Store(database, "read");
  try {
    const damage = damageIn(store);
    if (damage !== undefined) throw Object.assign(new Error(damage), { code: "SQLITE_CORRUPT" });
    return contentsOf(store);
  } finally {
    store.close();
  }
}

function isFree(folder: string): boolean {
  try {
    return readdirSync(folder).length === 0;
  } catch {
    return !existsSync(folder);
  }
}

function reasonOf(error: unknown): string {
  if (/^SQLITE_(FULL|IOERR_WRITE)$/.test(codeOf(error) ?? "")) return "the disk is full (make room and try again)";
  return codeOf(error)?.startsWith("E") ? writeReasonOf(error) : messageOf(error);
}
