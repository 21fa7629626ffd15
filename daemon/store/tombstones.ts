import type { Span } from "../../formats/ranges.ts";
import { joinMarks, marksOf } from "./article-row.ts";
import type { Store } from "./store.ts";

/** What is left of a removed article: enough to keep its number unused, and to give it back its marks if it returns. */
export interface Tombstone {
  groupId: number;
  number: number;
  ownNumber: number;
  /** Null, like `marks`, for an article known only from newsrc.json. */
  key: string | null;
  fingerprint: number;
  marks: string | null;
  /** The user dropped it, so it must not return. */
  forgotten: number;
}

export function hasTombstones(store: Store, groupId: number): boolean {
  return store.get("SELECT 1 FROM tombstones WHERE groupId = ? LIMIT 1", groupId) !== undefined;
}

export function tombstoneByKey(store: Store, groupId: number, key: string): Tombstone | undefined {
  const sql = `SELECT * FROM tombstones INDEXED BY tombstonesByKey
    WHERE groupId = ? AND key = ? ORDER BY number DESC LIMIT 1`;
  return store.get(sql, groupId, key);
}

/** A forgotten article whose key is known stands for no other copy, unless a listing is changing the keys. */
export function tombstoneByFingerprint(
  store: Store,
  group: { id: number; listingOpen: number },
  fingerprint: number,
): Tombstone | undefined {
  const sql = `SELECT * FROM tombstones INDEXED BY tombstonesByFingerprint
    WHERE groupId = ? AND fingerprint = ? AND (NOT forgotten OR key IS NULL OR ?) ORDER BY number LIMIT 1`;
  return store.get(sql, group.id, fingerprint, group.listingOpen);
}

/** The highest number that an article of the group has or had. */
export function highestStored(store: Store, groupId: number): number {
  const highestIn = (table: string): number =>
    store.column<number | null>(`SELECT max(number) FROM ${table} WHERE groupId = ?`, groupId)[0] ?? 0;
  return Math.max(highestIn("articles"), highestIn("tombstones"));
}

export function insertTombstone(store: Store, tombstone: Tombstone): void {
  store.insert("tombstones", tombstone);
}

export function deleteTombstone(store: Store, { groupId, number }: Tombstone): void {
  store.run("DELETE FROM tombstones WHERE groupId = ? AND number = ?", groupId, number);
}

/** Its article is back under another number, so from now on it only keeps the old one unused. */
export function blankTombstone(store: Store, { groupId, number }: Tombstone): void {
  store.run("UPDATE tombstones SET key = NULL, fingerprint = 0 WHERE groupId = ? AND number = ?", groupId, number);
}

export function keyTombstone(store: Store, { groupId, number }: Tombstone, key: string): void {
  store.run("UPDATE tombstones SET key = ? WHERE groupId = ? AND number = ?", key, groupId, number);
}

export interface Numbered {
  numbers: number[];
  forgotten: number[];
  /** In hexadecimal, with spaces between. */
  fingerprints: string;
}

/** The next articles, present or removed, that a restore must know again by more than their number; in number order. */
export function numberedAfter(store: Store, groupId: number, after: number, limit: number): Numbered {
  const {
    numbers = "[]",
    forgotten = "[]",
    fingerprints = "",
  } = store.get<Record<keyof Numbered, string>>(
    `SELECT json_group_array(number) AS numbers,
       json_group_array(number) FILTER (WHERE forgotten) AS forgotten,
       coalesce(group_concat(format('%x', fingerprint), ' '), '') AS fingerprints
     FROM (
       SELECT number, fingerprint, 0 AS forgotten FROM articles WHERE groupId = :groupId AND number > :after UNION ALL
       SELECT number, fingerprint, forgotten FROM tombstones
       WHERE groupId = :groupId AND number > :after AND (ownNumber OR forgotten OR marks NOT IN ('', 'read'))
       ORDER BY number LIMIT :limit)`,
    { groupId, after, limit },
  ) ?? {};
  return { numbers: JSON.parse(numbers) as number[], forgotten: JSON.parse(forgotten) as number[], fingerprints };
}

/** Changes a mark of the removed articles in a span, which they get back if they return. */
export function markTombstones(store: Store, groupId: number, [low, high]: Span, mark: string, marked: boolean): void {
  const sql = "SELECT number, marks FROM tombstones WHERE groupId = ? AND number BETWEEN ? AND ? AND marks IS NOT NULL";
  for (const { number, marks } of store.all<{ number: number; marks: string }>(sql, groupId, low, high)) {
    const after = joinMarks([...marksOf({ marks }).filter((other) => other !== mark), ...(marked ? [mark] : [])]);
    store.run("UPDATE tombstones SET marks = ? WHERE groupId = ? AND number = ?", after, groupId, number);
  }
}

/** The removed articles that had more marks than `read`, which are in no range. */
export function markedTombstones(store: Store, groupId: number): Iterable<{ number: number; marks: string }> {
  return store.each(
    "SELECT number, marks FROM tombstones WHERE groupId = ? AND marks NOT IN ('', 'read') AND NOT forgotten",
    groupId,
  );
}
