import type { ArticleRow } from "./article-row.ts";
import type { Store } from "./store.ts";

// An article of a virtual group is a mirror: a row of its own, linked to each real article that it stands for.

export function originsOf(store: Store, mirrorId: number): ArticleRow[] {
  return store.all("SELECT articles.* FROM links JOIN articles ON id = originId WHERE mirrorId = ?", mirrorId);
}

export function mirrorIdsOf(store: Store, originId: number): number[] {
  return store.column("SELECT mirrorId FROM links WHERE originId = ?", originId);
}

export function link(store: Store, mirrorId: number, originId: number): void {
  store.run("INSERT OR IGNORE INTO links VALUES (?, ?)", mirrorId, originId);
}

export function unlink(store: Store, mirrorId: number, originId: number): void {
  store.run("DELETE FROM links WHERE mirrorId = ? AND originId = ?", mirrorId, originId);
}

export function unlinkAll(store: Store, articleId: number): void {
  store.run("DELETE FROM links WHERE mirrorId = :articleId OR originId = :articleId", { articleId });
}

/** The origin whose score a mirror starts from: that of the highest. */
export function bestOrigin(store: Store, mirrorId: number): ArticleRow | undefined {
  return originsOf(store, mirrorId).toSorted((a, b) => b.score - a.score || a.low - b.low || a.id - b.id)[0];
}

/** A mirror can be read offline if one of its origins can. */
export function reflectOffline(store: Store, mirrorId: number): void {
  store.run(
    `UPDATE articles SET offline = EXISTS (
       SELECT 1 FROM links JOIN articles AS origin ON origin.id = originId WHERE mirrorId = :mirrorId AND origin.offline
     ) WHERE id = :mirrorId`,
    { mirrorId },
  );
}
