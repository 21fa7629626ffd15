import Database from "better-sqlite3";
import type { Offload } from "../../backends/backend.ts";
import type { Store } from "./store.ts";

export function checkpointInWorker(store: Store, offload: Offload): void {
  const call = offload<{ checkpoint: typeof checkpoint }>(new URL("./checkpoint.js", import.meta.url));
  store.turns.checkpointAside = () => call("checkpoint", store.file);
}

/** Copies the write-ahead log into the database, as far as readers allow. Runs in a worker, and blocks no writer. */
export function checkpoint(file: string): void {
  const database = new Database(file, { fileMustExist: true });
  try {
    database.exec("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA wal_checkpoint(PASSIVE)");
  } finally {
    database.close();
  }
}
