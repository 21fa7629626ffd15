import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import Database from "better-sqlite3";
import { Store } from "../../store/store.ts";
import type { Files, Position } from "../terms.ts";

/** An index of another version is built anew, so the schema and what counts as a word are free to change. */
const VERSION = 1;

// `words` keeps no text: snippets are cut from the messages themselves.
const SCHEMA = `
  CREATE TABLE state (
    storeId TEXT NOT NULL, buildId TEXT NOT NULL, revision INTEGER NOT NULL, hasStrays INTEGER NOT NULL,
    seq INTEGER NOT NULL, article INTEGER NOT NULL, holding INTEGER NOT NULL
  ) STRICT;
  CREATE TABLE documents (
    id INTEGER PRIMARY KEY, groupId INTEGER NOT NULL, number INTEGER NOT NULL, dateKey INTEGER NOT NULL,
    revision INTEGER NOT NULL, unreadable INTEGER NOT NULL
  ) STRICT;
  CREATE UNIQUE INDEX documentsNumbered ON documents (groupId, number);
  CREATE INDEX documentsByDate ON documents (dateKey);
  CREATE INDEX documentsByRevision ON documents (revision);
  CREATE INDEX documentsUnreadable ON documents (id) WHERE unreadable;
  CREATE VIRTUAL TABLE words USING fts5 (
    subject, "from", "to", keywords, body, content = '', contentless_delete = 1, tokenize = ascii
  );
  INSERT INTO words (words, rank) VALUES ('automerge', 16), ('crisismerge', 32), ('hashsize', 8000000);
  PRAGMA user_version = ${VERSION}`;

export interface State extends Position {
  /** The database that it was built from. */
  storeId: string;
  buildId: string;
  /** Counts its transactions. Each document has the one that wrote it. */
  revision: number;
  /** It may hold articles that are gone. */
  hasStrays: number;
}

const open: { epoch?: number; reader?: Store; writer?: Database.Database } = {};

function closeUnless(epoch: number | undefined): void {
  if (open.epoch === epoch) return;
  open.reader?.close();
  open.writer?.close();
  Object.assign(open, { epoch, reader: undefined, writer: undefined });
}

/** This thread's view of the store, with the index attached. It can write to neither. */
export function readerOf(files: Files): Store {
  closeUnless(files.epoch);
  if (open.reader) return open.reader;
  const reader = new Store(files.store, "read");
  try {
    // Each write to the store empties this cache anyway.
    reader.run("PRAGMA main.cache_size = -2000");
    reader.run("ATTACH ? AS search", files.index);
  } catch (error) {
    reader.close();
    throw error;
  }
  return (open.reader = reader);
}

export function writerOf(files: Files): Database.Database {
  closeUnless(files.epoch);
  if (open.writer) return open.writer;
  open.writer = new Database(files.index);
  // A power cut may take the last transactions, but each holds its position, so they are just done again.
  return open.writer.exec(`PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
    PRAGMA cache_size = -8000; PRAGMA wal_autocheckpoint = 1000; PRAGMA journal_size_limit = 33554432`);
}

/** Where the index stands. Undefined if it is missing, of another version, or not made from this store's past. */
export function resume(files: Files, storeId: string, latest: Position): Position | undefined {
  const index = writerOf(files);
  if (index.pragma("user_version", { simple: true }) !== VERSION) return undefined;
  const state = index.prepare<[], State>("SELECT * FROM state").get();
  if (state?.storeId !== storeId || state.article > latest.article || state.seq > latest.seq) return undefined;
  index.prepare("SELECT rowid FROM words WHERE words MATCH 'a' LIMIT 1").get();
  // Cached bodies do not survive a power cut, and their ids are then given out again.
  return { seq: state.seq, article: state.article, holding: Math.min(state.holding, latest.holding) };
}

/** Puts an empty index in place of whatever is there. */
export function create(files: Files, storeId: string, { seq, article, holding }: Position): void {
  closeUnless(undefined);
  for (const ending of ["-wal", "-shm", ""]) rmSync(files.index + ending, { force: true });
  const index = writerOf(files);
  index.transaction(() => {
    index.exec(SCHEMA);
    index.prepare("INSERT INTO state VALUES (?, ?, 0, 0, ?, ?, ?)").run(storeId, randomUUID(), seq, article, holding);
  })();
}
