import type { ArticleRow } from "./article-row.ts";
import { scanAfter, type Entry, type Scan } from "./scan.ts";
import type { Store } from "./store.ts";

export const STRIDE = 500;

/** The few columns that are read to look through a whole group. A thread has its own id, and its first article's rest. */
export type Glance = Pick<ArticleRow, "id" | "number" | "subject" | "marks" | "low">;

/** Walks shelves by number, from beyond `start` if that is given, with a turn for others between slices. */
export async function* glances(
  store: Store,
  where: Omit<Scan, "order">,
  { start, reversed = false }: { start?: number; reversed?: boolean } = {},
): AsyncGenerator<Glance[]> {
  const scan: Scan = { ...where, order: { by: "number", reversed } };
  for (let after = start === undefined ? undefined : { key: start, number: start }; ; await store.turn()) {
    const entries = scanAfter(store, scan, after, STRIDE);
    yield glancesAt(store, scan.groupId, entries);
    const last = entries[STRIDE - 1];
    if (!last) return;
    after = { key: last.number, number: last.number };
  }
}

export function glancesAt(store: Store, groupId: number, entries: Entry[]): Glance[] {
  return store.all(
    `SELECT wanted.value ->> 0 AS id, number, subject, marks, low
     FROM json_each(?) AS wanted CROSS JOIN articles ON groupId = ? AND number = wanted.value ->> 1
     ORDER BY wanted.key`,
    JSON.stringify(entries.map(({ id, number }) => [id, number])),
    groupId,
  );
}
