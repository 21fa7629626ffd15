import { EventEmitter } from "node:events";
import type Database from "better-sqlite3";
import { attempt } from "../../backends/local/folders/attempt.ts";
import { explained, type StorageError } from "./faults.ts";
import { PacedWrites } from "./paced-writes.ts";
import { Statements } from "./statements.ts";
import { openDatabase } from "./open.ts";

/** Pages that long jobs add to the write-ahead log before they pause for a checkpoint. */
const CHECKPOINT_PAGES = 8000;
const CACHE_KB = { least: 4000, most: 32_000 };

interface StoreEvents {
  /** A transaction added to the change log. */
  changes: [];
  /** A topic was added, changed or removed. */
  topics: [];
  /** A group's level, topic or parameters were set. */
  settings: [];
  /** Articles wait to be scored. */
  scoreRequests: [];
  /** Marks wait to be learnt from. */
  lessons: [];
  /** Marks wait to be sent to their source. */
  outbox: [];
  /** A body was stored. */
  bodies: [];
  /** New articles wait for webhooks to judge them. */
  arrivals: [];
}

interface StoreFaults {
  /** The disk or the file has failed a statement. */
  failure: [error: StorageError];
}

/** The database. The main thread is its only writer; each table has a file of its own beside this one. */
export class Store extends EventEmitter<StoreEvents & StoreFaults> {
  readonly file: string;
  readonly paced = new PacedWrites(this);
  /** Does a checkpoint off this thread, where it would hold up requests for a tenth of a second. */
  checkpointAside: (() => Promise<void>) | undefined;
  readonly #database: Database.Database;
  readonly #statements: Statements;
  readonly #due = new Set<keyof StoreEvents>();
  readonly #heldBack = new Set<keyof StoreEvents>();
  #imports = 0;
  /** The length of the log at the last checkpoint, unless it has started again since. */
  #logSeen = 0;
  readonly #waiting: (() => void)[] = [];

  constructor(file: string, access: "read" | "write" = "write") {
    super();
    this.setMaxListeners(0);
    this.file = file;
    this.#database = openDatabase(file, access);
    this.#statements = new Statements(this.#database);
    if (access === "write") this.fitCache();
  }

  /** Only indexes gain from SQLite's cache, and its memory is never given back, so it grows with the articles. */
  fitCache(): void {
    const [articles = 0] = this.column<number>("SELECT coalesce(max(id), 0) FROM articles");
    const kilobytes = Math.min(Math.max(Math.round(articles / 2), CACHE_KB.least), CACHE_KB.most);
    this.#database.pragma(`cache_size = -${kilobytes}`);
  }

  /** Grows whenever a row is written. */
  get writes(): number {
    return this.column<number>("SELECT total_changes()")[0] ?? 0;
  }

  #watched<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const told = explained(error, this.file);
      if (told !== error) this.emit("failure", told as StorageError);
      throw told;
    }
  }

  get<Row>(sql: string, ...values: unknown[]): Row | undefined {
    return this.#watched(() => {
      const { statement, toRow } = this.#statements.query(sql);
      const found = statement.get(...values) as unknown[] | undefined;
      return found && (toRow(found) as Row);
    });
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#watched(() => {
      const { statement, toRow } = this.#statements.query(sql);
      return (statement.all(...values) as unknown[][]).map(toRow) as Row[];
    });
  }

  /** The first column of every row. */
  column<Value>(sql: string, ...values: unknown[]): Value[] {
    return this.#watched(
      () =>
        this.#statements
          .plain(sql)
          .pluck()
          .all(...values) as Value[],
    );
  }

  /** Rows as arrays, for SQL that is put together for one request, and so not worth keeping prepared. */
  adHoc<Row extends unknown[]>(sql: string, values: object): Row[] {
    return this.#watched(() => this.#database.prepare<[object], Row>(sql).raw().all(values));
  }

  each<Row>(sql: string, ...values: unknown[]): IterableIterator<Row> {
    return this.#statements.plain(sql).iterate(...values) as IterableIterator<Row>;
  }

  run(sql: string, ...values: unknown[]): void {
    this.#watched(() => this.#statements.plain(sql).run(...values));
  }

  /** Adds a row, whole or in parts, and gives its id. The table's name and the keys must come from the code. */
  insert(table: string, ...parts: object[]): number {
    const columns = ([] as string[]).concat(...parts.map((part) => Object.keys(part)));
    const values = ([] as unknown[]).concat(...parts.map((part): unknown[] => Object.values(part)));
    return Number(this.#watched(() => this.#statements.insert(table, columns).run(...values)).lastInsertRowid);
  }

  /** Sets those of the fields that are not undefined. */
  update(table: string, id: number, fields: object): void {
    const given = Object.entries(fields).filter(([, value]) => value !== undefined);
    if (given.length === 0) return;
    const sql = `UPDATE ${table} SET ${given.map(([column]) => `${column} = ?`).join()} WHERE id = ?`;
    this.run(sql, ...given.map(([, value]): unknown => value), id);
  }

  /** One transaction, which would survive a power cut once this returns. Inside another, it is part of that. */
  write<Result>(work: () => Result): Result {
    if (this.#database.inTransaction) return work();
    this.#due.clear();
    const result = this.#watched(this.#database.transaction(work));
    for (const event of Array.from(this.#due)) {
      if (this.#imports > 0 && (event === "settings" || event === "topics")) this.#heldBack.add(event);
      else this.emit(event);
    }
    return result;
  }

  /** For a job that sets up many groups. Listeners look at all groups when settings change, so they hear of it once. */
  async importing<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#imports++;
    try {
      return await work();
    } finally {
      this.#imports--;
      for (const event of Array.from(this.#heldBack)) if (this.#heldBack.delete(event)) this.emit(event);
    }
  }

  /** Reads from one state of the database, whatever the writer does meanwhile. */
  snapshot<Result>(read: () => Result): Result {
    return this.#database.transaction(read)();
  }

  /** A transaction that does not wait for the disk, for facts that cost nothing to lose. */
  jot(work: () => void): void {
    if (this.#database.inTransaction) return work();
    this.#database.pragma("synchronous = NORMAL");
    try {
      this.write(work);
    } finally {
      this.#database.pragma("synchronous = FULL");
    }
  }

  emitOnCommit(event: keyof StoreEvents): void {
    this.#due.add(event);
  }

  /** Long jobs wait here between slices. One goes on in each turn of the event loop, so requests get in between. */
  turn(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#waiting.push(resolve) === 1) setImmediate(() => this.#releaseOne());
    });
  }

  #releaseOne(): void {
    // Long jobs wait meanwhile, since the log only starts again when all of it has been copied.
    if (this.checkpointAside && this.#isCheckpointDue()) {
      // What fails there fails here too, when SQLite does the checkpoint by itself, and is then reported.
      const goOn = (): void => this.#releaseOne();
      return void this.checkpointAside().then(goOn, goOn);
    }
    this.#waiting.shift()?.();
    if (this.#waiting.length > 0) setImmediate(() => this.#releaseOne());
  }

  #isCheckpointDue(): boolean {
    const { log = 0 } = attempt(() => this.get<{ log: number }>("PRAGMA wal_checkpoint(NOOP)")) ?? {};
    if (log < this.#logSeen) this.#logSeen = 0;
    if (log - this.#logSeen < CHECKPOINT_PAGES) return false;
    this.#logSeen = log;
    return true;
  }

  close(): void {
    this.#database.close();
  }
}
