import type { Fetched } from "../../backends/backend.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { holdingOf, storeBody, type HoldingKind } from "../store/bodies.ts";
import { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf } from "../store/links.ts";
import { requestScore } from "../store/scores.ts";
import type { Store } from "../store/store.ts";
import { expireArticle } from "../sync/remove.ts";

/** Stores what a remote source sent, and has the rules that waited for it applied. */
export function keepFetched(store: Store, results: [ArticleRow, Fetched][], kind: HoldingKind, now: number): void {
  const keep = (ledger: Ledger, { id, key }: ArticleRow, fetched: Fetched): void => {
    const row = articleById(store, id);
    if (row?.key !== key || holdingOf(store, id)) return;
    // A server may go on listing a cancelled article.
    if ("error" in fetched) return fetched.error.fault === "gone" ? expireArticle(ledger, row) : undefined;
    storeBody(store, id, fetched.raw, kind, now);
    for (const each of [id, ...mirrorIdsOf(store, id)])
      if (articleById(store, each)?.provisional) requestScore(store, each);
  };
  const write = (): void =>
    Ledger.write(store, (ledger) => results.forEach(([row, fetched]) => keep(ledger, row, fetched)));
  if (kind === "cached") store.jot(write);
  else write();
}
