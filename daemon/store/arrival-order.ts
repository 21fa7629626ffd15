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
