import { asBuffer } from "../../formats/charset.ts";
import type { Store } from "./store.ts";

export function storedBody(store: Store, articleId: number): Buffer | undefined {
  return store.column<Buffer>("SELECT raw FROM bodies WHERE articleId = ?", articleId)[0];
}

export function isOnlyCopy(store: Store, articleId: number): boolean {
  return store.get("SELECT 1 FROM bodies WHERE articleId = ? AND onlyCopy", articleId) !== undefined;
}

/** Does nothing if the article was removed while its body was on the way. */
export function storeBody(store: Store, articleId: number, raw: Uint8Array, kind: "only-copy" | "cached"): void {
  const sql = "INSERT OR REPLACE INTO bodies SELECT id, ?, ? FROM articles WHERE id = ?";
  store.run(sql, Number(kind === "only-copy"), asBuffer(raw), articleId);
}

export function deleteBody(store: Store, articleId: number): void {
  store.run("DELETE FROM bodies WHERE articleId = ?", articleId);
}
