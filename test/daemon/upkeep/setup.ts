import { closeSync, existsSync, openSync, readdirSync, writeSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";

export const databaseOf = ({ dataDir }) => join(dataDir, "tidings.db");

/** The folders under `set-aside`, oldest first. */
export function setAside({ dataDir }) {
  const parent = join(dataDir, "set-aside");
  return (existsSync(parent) ? readdirSync(parent) : []).sort().map((name) => join(parent, name));
}

export function withDatabase(file, work) {
  const database = new Database(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

/** Writes rubbish over the first page of a table or an index. No daemon may be running. */
export function ruin(file, name) {
  const [page, size] = withDatabase(file, (database) => [
    database.prepare("SELECT rootpage FROM sqlite_schema WHERE name = ?").pluck().get(name),
    database.pragma("page_size", { simple: true }),
  ]);
  const descriptor = openSync(file, "r+");
  writeSync(descriptor, Buffer.alloc(size, "rubbish"), 0, size, (page - 1) * size);
  closeSync(descriptor);
}

/** Makes a database too large for the start to check all of it. */
export function enlarge(file) {
  withDatabase(file, (database) => database.exec("CREATE TABLE ballast AS SELECT zeroblob(5e6); DROP TABLE ballast"));
}

/** Runs `tidings doctor`, and gives its status and each problem as one line. */
export async function doctor(daemon, ...options) {
  const { status, stdout, stderr } = await daemon.cli("doctor", "--json", ...options);
  if (stdout === "") throw new Error(stderr);
  const problems = JSON.parse(stdout).findings.filter(({ level }) => level === "problem");
  return { status, problems: problems.map(({ subject, message, advice }) => `${subject}: ${message} ${advice ?? ""}`) };
}
