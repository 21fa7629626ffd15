import { EventEmitter } from "node:events";
import type Database from "better-sqlite3";
import { attempt } from "../../backends/local/folders/attempt.ts";
import { explained, type StorageError } from "./faults.ts";
import { Patience } from "./pace.ts";
import { insertion, Statements } from "./statements.ts";
import { openDatabase } from "./open.ts";
import { Turns } from "./turns.ts";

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

/** Ends a transaction that was left open, by calling `commit` with the last of its work. It must not throw. */
type Finish = (commit: (last: () => void) => void) => void;

interface StoreFaults {
  /** The disk or the file has failed a statement. */
  failure: [error: StorageError];
}

/** The database. The main thread is its only writer; each table has a file of its own beside this one. */
export class Store extends EventEmitter<StoreEvents & StoreFaults> {
  readonly file: string;
  readonly patience = new Patience();
  readonly turns = new Turns({
    isOpen: () => this.#finish !== undefined,
    logPages: () => attempt(() => this.get<{ log: number }>("PRAGMA wal_checkpoint(NOOP)"))?.log ?? 0,
  });
  readonly #database: Database.Database;
  readonly #statements: Statements;
  readonly #due = new Set<keyof StoreEvents>();
  readonly #heldBack = new Set<keyof StoreEvents>();
  /** Set while a transaction is left open. */
  #finish: Finish | undefined;
  #imports = 0;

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
    this.commitOpen();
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
    this.commitOpen();
    return this.#statements.plain(sql).iterate(...values) as IterableIterator<Row>;
  }

  run(sql: string, ...values: unknown[]): void {
    this.#watched(() => this.#statements.plain(sql).run(...values));
  }

  /** Adds a row, and gives its id. The table's name and the keys must come from the code. */
  insert(table: string, row: object): number {
    return this.insertWith(insertion(table, Object.keys(row)), Object.values(row));
  }

  insertWith(sql: string, values: unknown[]): number {
    return Number(this.#watched(() => this.#statements.plain(sql).run(...values)).lastInsertRowid);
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
    if (this.#isWriting()) return work();
    this.#due.clear();
    const result = this.#watched(this.#database.transaction(work));
    this.#tell(Array.from(this.#due));
    return result;
  }

  #isWriting(): boolean {
    this.commitOpen();
    return this.#database.inTransaction;
  }

  #tell(events: (keyof StoreEvents)[]): void {
    for (const event of events) {
      if (this.#imports > 0 && (event === "settings" || event === "topics")) this.#heldBack.add(event);
      else this.emit(event);
    }
  }

  /**
   * Adds to a transaction that stays open for more of the same. Any other use of the store has it finished first, so
   * nobody sees what a crash could take back. If `work` fails, all of the transaction is undone.
   */
  leaveOpen(work: () => void, finish: Finish): void {
    const isOpen = this.#finish !== undefined;
    this.#finish = undefined;
    if (!isOpen) {
      this.#due.clear();
      this.run("BEGIN");
    }
    this.#orUndo(work);
    this.#finish = finish;
  }

  /** Every read starts with this, so listeners can be called from within one. */
  commitOpen(): void {
    const finish = this.#finish;
    if (!finish) return;
    this.#finish = undefined;
    let events: (keyof StoreEvents)[] = [];
    finish((last) => {
      this.#orUndo(() => {
        last();
        this.run("COMMIT");
      });
      events = Array.from(this.#due);
    });
    // At once, so that whoever reads the new rows finds the indexer and the scorer already at work on them.
    this.#tell(events);
  }

  #orUndo(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (this.#database.inTransaction) this.run("ROLLBACK");
      throw error;
    }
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
    this.commitOpen();
    return this.#database.transaction(read)();
  }

  /** A transaction that does not wait for the disk, for facts that cost nothing to lose. */
  jot(work: () => void): void {
    if (this.#isWriting()) return work();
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

  /** Long jobs wait here between slices. */
  turn(): Promise<void> {
    return this.turns.next();
  }

  close(): void {
    this.commitOpen();
    this.#database.close();
  }
}
