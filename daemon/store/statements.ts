import { compileFunction } from "node:vm";
import type Database from "better-sqlite3";

export type RowMaker = (values: unknown[]) => unknown;

/** Turns values into a row. better-sqlite3 takes twice as long over that, since it looks up each name for each row. */
export function rowMaker(columns: readonly string[]): RowMaker {
  const fields = columns.map((name, index) => `${JSON.stringify(name)}: values[${index}]`);
  return compileFunction(`return { ${fields.join()} };`, ["values"]) as RowMaker;
}

/** A connection's statements, each prepared once. */
export class Statements {
  readonly #database: Database.Database;
  readonly #plain = new Map<string, Database.Statement>();
  readonly #queries = new Map<string, { statement: Database.Statement; toRow: RowMaker }>();
  readonly #lastInserts = new Map<string, { columns: string[]; statement: Database.Statement }>();

  constructor(database: Database.Database) {
    this.#database = database;
  }

  plain(sql: string): Database.Statement {
    let statement = this.#plain.get(sql);
    if (!statement) this.#plain.set(sql, (statement = this.#prepare(sql)));
    return statement;
  }

  /** Its statement gives arrays, for `toRow`. */
  query(sql: string): { statement: Database.Statement; toRow: RowMaker } {
    let query = this.#queries.get(sql);
    if (!query) {
      const statement = this.#prepare(sql).raw();
      this.#queries.set(sql, (query = { statement, toRow: rowMaker(statement.columns().map(({ name }) => name)) }));
    }
    return query;
  }

  insert(table: string, columns: string[]): Database.Statement {
    const last = this.#lastInserts.get(table);
    if (last?.columns.length === columns.length && last.columns.every((name, index) => name === columns[index]))
      return last.statement;
    const statement = this.plain(
      `INSERT INTO ${table} (${columns.join()}) VALUES (?${",?".repeat(columns.length - 1)})`,
    );
    this.#lastInserts.set(table, { columns, statement });
    return statement;
  }

  #prepare(sql: string): Database.Statement {
    // With a bare parameter as its limit, SQLite prepares a statement anew at every call.
    return this.#database.prepare(sql.replace(/\bLIMIT (?=[?:])/g, "LIMIT +"));
  }
}
