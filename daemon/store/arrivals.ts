import type { Store } from "./store.ts";

// New articles that webhooks have yet to judge. One that is judged without its body waits a while for a download.

export interface PendingArrival {
  articleId: number;
  /** Null if the article has gone. */
  offline: number | null;
}

export function queueArrival(store: Store, articleId: number): void {
  store.run("INSERT INTO arrivals VALUES (?, NULL)", articleId);
  store.emitOnCommit("arrivals");
}

/** Has an article judged again, if it is waiting for its body. */
export function renewArrival(store: Store, articleId: number): void {
  if (store.column("UPDATE arrivals SET judgedAt = NULL WHERE articleId = ? RETURNING 1", articleId).length > 0)
    store.emitOnCommit("arrivals");
}

export function pendingArrivals(store: Store, limit: number): PendingArrival[] {
  return store.all(
    `SELECT articleId, offline FROM arrivals LEFT JOIN articles ON id = articleId
     WHERE judgedAt IS NULL ORDER BY articleId LIMIT ?`,
    limit,
  );
}

/** One whose body has come since it was listed stays pending. */
export function settleArrival(store: Store, { articleId, offline }: PendingArrival, now: number): void {
  if (offline !== 0) return store.run("DELETE FROM arrivals WHERE articleId = ?", articleId);
  store.run(
    `UPDATE arrivals SET judgedAt = ? WHERE articleId = ?
       AND NOT EXISTS (SELECT 1 FROM articles WHERE id = articleId AND offline)`,
    now,
    articleId,
  );
}

export function dropArrivals(store: Store, judgedBefore: number | "all"): void {
  if (judgedBefore === "all") store.run("DELETE FROM arrivals");
  else store.run("DELETE FROM arrivals WHERE judgedAt < ?", judgedBefore);
}
