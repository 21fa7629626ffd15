import { compileFunction } from "node:vm";
import type Database from "better-sqlite3";

export type RowMaker = (values: unknown[]) => unknown;

/** Turns values into a row. better-sqlite3 takes twice as long over that, since it looks up each name for each row. */
export function rowMaker(columns: readonly string[]): RowMaker {
  const fields = columns.map((name, index) => `${JSON.stringify(name)}: values[${index}]`);
  return compileFunction(`return { ${fields.join()} };`, ["values"]) as RowMaker;
}

export function insertion(table: string, columns: string[]): string {
  return `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map(() => "?").join()})`;
}

/** Prepares to add many rows that come in parts with the same keys as these, without listing the keys each time. */
export function insertionLike(
  table: string,
  parts: object[],
): { sql: string; valuesOf: (parts: object[]) => unknown[] } {
  const keys = parts.map((part) => Object.keys(part));
  const fields = keys.flatMap((names, index) => names.map((name) => `parts[${index}][${JSON.stringify(name)}]`));
  const valuesOf = compileFunction(`return [${fields.join()}];`, ["parts"]) as (parts: object[]) => unknown[];
  return { sql: insertion(table, keys.flat()), valuesOf };
}

/** A connection's statements, each prepared once. */
export class Statements {
  readonly #database: Database.Database;
  readonly #plain = new Map<string, Database.Statement>();
  readonly #queries = new Map<string, { statement: Database.Statement; toRow: RowMaker }>();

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

  #prepare(sql: string): Database.Statement {
    // With a bare parameter as its limit, SQLite prepares a statement anew at every call.
    return this.#database.prepare(sql.replace(/\bLIMIT (?=[?:])/g, "LIMIT +"));
  }
}
