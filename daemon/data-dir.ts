import { randomBytes } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { dataFiles, type DaemonAddress } from "../config/places.ts";
import { replaceFile } from "../config/replace-file.ts";
import { codeOf, messageOf } from "../formats/errors.ts";
import { explained, storageFaultOf } from "./store/faults.ts";

export class DataDirInUse extends Error {
  override readonly name = "DataDirInUse";
}

/** Makes the data folder and holds it until the result is called. */
export function claimDataDir(dataDir: string): () => void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    accessSync(dataDir, constants.W_OK);
    return holdLock(dataFiles(dataDir).lock);
  } catch (error) {
    if (codeOf(error) === "SQLITE_BUSY") throw new DataDirInUse(`Another tidings is already running on ${dataDir}.`);
    if (storageFaultOf(error)) throw explained(error, dataFiles(dataDir).lock);
    throw new Error(explain(dataDir, error), { cause: error });
  }
}

/** Node has no file locks of its own, so SQLite takes one. The system lets go of it if we are killed. */
export function holdLock(file: string): () => void {
  const lock = new Database(file, { timeout: 0 });
  lock.pragma("journal_mode = MEMORY");
  lock.exec("BEGIN EXCLUSIVE");
  return () => void lock.close();
}

function explain(dataDir: string, error: unknown): string {
  if (/bindings file/.test(messageOf(error)) || codeOf(error) === "ERR_DLOPEN_FAILED") {
    // Unlike "npm rebuild", this works wherever the package lies and whatever scripts npm was told to allow.
    const folder = dirname(createRequire(import.meta.url).resolve("better-sqlite3/package.json"));
    return `SQLite is not built for this Node. To build it, run: cd '${folder}' && npm run install`;
  }
  return `The data folder ${dataDir} cannot be used: ${messageOf(error)}`;
}

/** The token that clients must send: `TIDINGS_TOKEN`, or else one that is made once and kept. */
export function tokenFor(dataDir: string): string {
  const file = dataFiles(dataDir).token;
  const known = process.env.TIDINGS_TOKEN?.trim() || (existsSync(file) && readFileSync(file, "utf8").trim());
  if (known) return known;
  const token = randomBytes(32).toString("base64url");
  writeDataFile(file, `${token}\n`);
  return token;
}

/** Tells the command line where the daemon listens, until the result is called. */
export function publishAddress(dataDir: string, url: string): () => void {
  const file = dataFiles(dataDir).address;
  writeDataFile(file, JSON.stringify({ url, pid: process.pid } satisfies DaemonAddress));
  return () => {
    try {
      rmSync(file, { force: true });
    } catch {
      // In a folder that has become read-only it stays, as it does after a crash.
    }
  };
}

function writeDataFile(file: string, text: string): void {
  try {
    replaceFile(file, text);
  } catch (error) {
    throw explained(error, file);
  }
}
