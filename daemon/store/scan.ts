import type { Store } from "./store.ts";

export const SORT_COLUMNS = {
  number: "number",
  date: "dateKey",
  score: "score",
  from: "fromKey",
  subject: "subjectKey",
  lines: "lines",
} as const;

export interface Order {
  by: keyof typeof SORT_COLUMNS;
  reversed: boolean;
}

/** A place in a sorted list. */
export interface Position {
  key: number | string;
  number: number;
}

export interface Entry extends Position {
  id: number;
}

export interface Scan {
  table: "articles" | "threads";
  groupId: number;
  shelves: readonly number[];
  order: Order;
}

/** Ties keep number order, whichever way the list runs. */
export function comparing({ reversed }: Order): (a: Position, b: Position) => number {
  return (a, b) => (a.key === b.key ? a.number - b.number : a.key < b.key === reversed ? 1 : -1);
}

/** The next entries of a sorted list. Each shelf is read from an index, so the cost follows `limit` alone. */
export function scanAfter(store: Store, scan: Scan, after: Position | undefined, limit: number): Entry[] {
  return scan.shelves
    .flatMap((shelf) => scanShelf(store, scan, shelf, after, limit))
    .sort(comparing(scan.order))
    .slice(0, limit);
}

function scanShelf(store: Store, scan: Scan, shelf: number, after: Position | undefined, limit: number): Entry[] {
  const column = SORT_COLUMNS[scan.order.by];
  const index = `${scan.table}By${scan.order.by.replace(/^./, (letter) => letter.toUpperCase())}`;
  const select = (condition: string, order: string, ...values: unknown[]): Entry[] =>
    store.all(
      `SELECT id, ${column} AS key, number FROM ${scan.table} INDEXED BY ${index}
       WHERE groupId = ? AND shelf = ? ${condition} ORDER BY ${order} LIMIT ?`,
      scan.groupId,
      shelf,
      ...values,
      limit,
    );
  const ties = ({ key, number }: Position): Entry[] =>
    select(`AND ${column} = ? AND number > ?`, "number", key, number);

  const [beyond, direction] = scan.order.reversed ? ["<", "DESC"] : [">", "ASC"];
  const order = column === "number" ? `number ${direction}` : `${column} ${direction}, number ${direction}`;
  const rest = after ? ties(after) : [];
  if (rest.length === limit) return rest;
  const further = after ? select(`AND ${column} ${beyond} ?`, order, after.key) : select("", order);
  const last = further.at(-1);
  if (!scan.order.reversed || !last) return [...rest, ...further];
  // Read backwards, the index gives the wrong end of the last run of ties.
  return [...rest, ...further.filter(({ key }) => key !== last.key), ...ties({ key: last.key, number: 0 })];
}

export function entryOf(store: Store, { table, order }: Scan, id: number): Entry | undefined {
  return store.get(`SELECT id, ${SORT_COLUMNS[order.by]} AS key, number FROM ${table} WHERE id = ?`, id);
}
