import type { Store } from "./store.ts";

/** A stretch of an index that is in the order of a sort. */
interface Run {
  index: string;
  column: string;
  /** What is fixed along it, after the group and the shelf. */
  where: string;
}

const run = (index: string, column: string, uninteresting?: 0 | 1): Run => ({
  index,
  column,
  where: uninteresting === undefined ? "" : `AND uninteresting = ${uninteresting}`,
});

/** Each sort merges these runs. Two indexes serve three sorts, since they keep uninteresting senders apart. */
export const SORTS = {
  number: [run("ByNumber", "number")],
  date: [run("ByDate", "dateKey")],
  score: [run("ByScore", "score")],
  from: [run("ByFrom", "fromKey", 0), run("ByFrom", "fromKey", 1)],
  subject: [run("BySubject", "subjectKey")],
  lines: [run("ByLines", "lines")],
  recipient: [run("ByRecipient", "toKey", 0), run("ByRecipient", "toKey", 1)],
  correspondent: [run("ByFrom", "fromKey", 0), run("ByRecipient", "toKey", 1)],
  labels: [run("ByLabels", "labelKey")],
};

export interface Order {
  by: keyof typeof SORTS;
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
    .flatMap((shelf) => SORTS[scan.order.by].flatMap((each) => scanRun(store, scan, { ...each, shelf }, after, limit)))
    .sort(comparing(scan.order))
    .slice(0, limit);
}

function scanRun(
  store: Store,
  scan: Scan,
  { index, column, where, shelf }: Run & { shelf: number },
  after: Position | undefined,
  limit: number,
): Entry[] {
  const select = (condition: string, order: string, ...values: unknown[]): Entry[] =>
    store.all(
      `SELECT id, ${column} AS key, number FROM ${scan.table} INDEXED BY ${scan.table}${index}
       WHERE groupId = ? AND shelf = ? ${where} ${condition} ORDER BY ${order} LIMIT ?`,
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
  return SORTS[order.by].flatMap(({ column, where }) =>
    store.all<Entry>(`SELECT id, ${column} AS key, number FROM ${table} WHERE id = ? ${where}`, id),
  )[0];
}
