import type { Span } from "../../formats/ranges.ts";
import type { ArticleRow } from "./article-row.ts";
import { latestArticleId } from "./articles.ts";
import type { Store } from "./store.ts";

// Articles in the order in which they were stored, which is that of their ids.

type Arrival = Pick<ArticleRow, "id" | "arrivedAt">;

/** The id that divides the articles stored before this time from the rest, which have that id or a higher one. */
export function firstIdSince(store: Store, time: number): number {
  let [low, high] = [1, latestArticleId(store) + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const found = store.get<Arrival>("SELECT id, arrivedAt FROM articles WHERE id >= ? ORDER BY id LIMIT 1", middle);
    if (found && found.arrivedAt < time) low = found.id + 1;
    else high = middle;
  }
  return low;
}

/** When the first or the last of a group's articles was stored. */
export function arrivalTime(store: Store, groupId: number, which: "first" | "last"): number | undefined {
  const sql = `SELECT arrivedAt FROM articles WHERE groupId = ? ORDER BY id ${which === "last" ? "DESC" : ""} LIMIT 1`;
  return store.column<number>(sql, groupId)[0];
}

/** A part of a group that an index gives in order of arrival: one shelf, or the articles with a mark. */
export interface Lane {
  groupId: number;
  holds: { shelf: number } | { mark: string };
}

export function idsInLane(store: Store, lane: Lane, [low, high]: Span, newestFirst: boolean, limit: number): number[] {
  const order = newestFirst ? "DESC" : "";
  const sql =
    "shelf" in lane.holds
      ? `SELECT id FROM articles INDEXED BY articlesByShelf
         WHERE groupId = :groupId AND shelf = :shelf AND id BETWEEN :low AND :high ORDER BY id ${order} LIMIT :limit`
      : `SELECT id FROM markSpans CROSS JOIN articles INDEXED BY articlesNumbered USING (groupId)
         WHERE groupId = :groupId AND mark = :mark AND number BETWEEN markSpans.low AND markSpans.high
           AND +id BETWEEN :low AND :high ORDER BY +id ${order} LIMIT :limit`;
  return store.column(sql, { groupId: lane.groupId, ...lane.holds, low, high, limit });
}
