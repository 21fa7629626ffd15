import { asBuffer } from "../../formats/charset.ts";
import { renewArrival } from "./arrivals.ts";
import { mirrorIdsOf, reflectOffline } from "./links.ts";
import type { Store } from "./store.ts";

/** Why a body is held: a `cached` one may be evicted, a `downloaded` one may expire, and an `only-copy` stays. */
export type HoldingKind = "cached" | "downloaded" | "only-copy";

/** What is known about a stored body. It is apart from the bytes, so that updating it does not rewrite them. */
export interface Holding {
  /** Grows with each body that is stored. */
  id: number;
  articleId: number;
  kind: HoldingKind;
  bytes: number;
  usedAt: number;
}

export function storedBody(store: Store, articleId: number): Buffer | undefined {
  return store.column<Buffer>("SELECT raw FROM bodies WHERE articleId = ?", articleId)[0];
}

export function holdingOf(store: Store, articleId: number): Holding | undefined {
  return store.get("SELECT * FROM holdings WHERE articleId = ?", articleId);
}

export function isOnlyCopy(store: Store, articleId: number): boolean {
  return holdingOf(store, articleId)?.kind === "only-copy";
}

/** Does nothing if the article was removed while its body was on the way. */
export function storeBody(store: Store, articleId: number, raw: Uint8Array, kind: HoldingKind, now = 0): void {
  store.run("INSERT OR REPLACE INTO bodies SELECT id, ? FROM articles WHERE id = ?", asBuffer(raw), articleId);
  const sql = "INSERT OR REPLACE INTO holdings SELECT NULL, id, ?, ?, ? FROM articles WHERE id = ?";
  store.run(sql, kind, raw.length, now, articleId);
  setOffline(store, articleId, 1);
  if (kind === "downloaded") renewArrival(store, articleId);
  store.emitOnCommit("bodies");
}

export function deleteBody(store: Store, articleId: number): void {
  for (const table of ["bodies", "holdings"]) store.run(`DELETE FROM ${table} WHERE articleId = ?`, articleId);
  setOffline(store, articleId, 0);
}

function setOffline(store: Store, articleId: number, offline: number): void {
  store.run("UPDATE articles SET offline = :offline WHERE id = :articleId AND offline != :offline", {
    offline,
    articleId,
  });
  for (const mirrorId of mirrorIdsOf(store, articleId)) reflectOffline(store, mirrorId);
}

/** An only copy stays one. */
export function reclassify(store: Store, articleId: number, kind: HoldingKind): void {
  store.run("UPDATE holdings SET kind = ? WHERE articleId = ? AND kind != 'only-copy'", kind, articleId);
}

export function recordUse(store: Store, articleId: number, now: number): void {
  store.run("UPDATE holdings SET usedAt = ? WHERE articleId = ? AND kind != 'only-copy'", now, articleId);
}

export function bytesHeld(store: Store, kind: HoldingKind): number {
  return store.column<number>("SELECT total(bytes) FROM holdings WHERE kind = ?", kind)[0] ?? 0;
}

export function leastRecentlyUsed(store: Store, limit: number): Holding[] {
  return store.all("SELECT * FROM holdings WHERE kind = 'cached' ORDER BY usedAt LIMIT ?", limit);
}

export function downloadsAfter(store: Store, id: number, limit: number): Holding[] {
  return store.all(
    "SELECT * FROM holdings NOT INDEXED WHERE id > ? AND kind = 'downloaded' ORDER BY id LIMIT ?",
    id,
    limit,
  );
}
