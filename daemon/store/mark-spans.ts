import { fromSpans, subtract, type Range, type Span } from "../../formats/ranges.ts";
import type { Store } from "./store.ts";

interface SpanRow {
  low: number;
  high: number;
}

/** The stored spans of a mark that overlap the given one. */
export function spansAround(store: Store, groupId: number, mark: string, [low, high]: Span): Range {
  const rows = store.all<SpanRow>(
    `SELECT low, high FROM markSpans WHERE groupId = :groupId AND mark = :mark AND low <= :high AND high >= :low
       AND low >= coalesce((SELECT max(low) FROM markSpans WHERE groupId = :groupId AND mark = :mark AND low <= :low), 0)
     ORDER BY low`,
    { groupId, mark, low, high },
  );
  return rows.map((row) => [row.low, row.high]);
}

export function setSpans(store: Store, groupId: number, mark: string, range: Range, marked: boolean): void {
  for (const span of range) {
    const old = spansAround(store, groupId, mark, marked ? [span[0] - 1, span[1] + 1] : span);
    for (const [low] of old) {
      store.run("DELETE FROM markSpans WHERE groupId = ? AND mark = ? AND low = ?", groupId, mark, low);
    }
    for (const [low, high] of marked ? fromSpans([...old, span]) : subtract(old, [span])) {
      store.run("INSERT INTO markSpans VALUES (?, ?, ?, ?)", groupId, mark, low, high);
    }
  }
}

/** The marks in use in a group, found by leaping from one to the next instead of reading every span. */
export function markNames(store: Store, groupId: number): string[] {
  const after = (mark: string): string | undefined =>
    store.column<string>(
      "SELECT mark FROM markSpans WHERE groupId = ? AND mark > ? ORDER BY mark LIMIT 1",
      groupId,
      mark,
    )[0];
  const names: string[] = [];
  for (let name = after(""); name !== undefined; name = after(name)) names.push(name);
  return names;
}

/** Each mark of a group with its range as text: those that clients see, or the private ones. */
export function printedMarks(
  store: Store,
  groupId: number,
  which: "public" | "private" = "public",
): Record<string, string> {
  const rows = store.all<{ mark: string; range: string }>(
    `SELECT mark, group_concat(iif(low = high, low, low || '-' || high), ',' ORDER BY low) AS range
     FROM markSpans WHERE groupId = ? AND (mark GLOB '~*') = ? GROUP BY mark`,
    groupId,
    Number(which === "private"),
  );
  return Object.fromEntries(rows.map(({ mark, range }) => [mark, range]));
}

/** A mark's range, unless it holds more than `most` numbers. */
export function smallRange(store: Store, groupId: number, mark: string, most: number): Range | undefined {
  const sql = "SELECT low, high FROM markSpans WHERE groupId = ? AND mark = ? ORDER BY low";
  const range: Span[] = [];
  let count = 0;
  for (const { low, high } of store.each<SpanRow>(sql, groupId, mark)) {
    count += high - low + 1;
    if (count > most) return undefined;
    range.push([low, high]);
  }
  return range;
}
