import { KEEPING_MARKS } from "../marks/names.ts";
import { reflectOrigins } from "../marks/set-marks.ts";
import { isUnread, marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById, deleteArticle } from "../store/articles.ts";
import { deleteBody, isOnlyCopy, reclassify } from "../store/bodies.ts";
import type { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf, originsOf, unlinkAll } from "../store/links.ts";
import { insertTombstone } from "../store/tombstones.ts";
import { unthread } from "../threading/thread.ts";

/** Takes an article out of its group and of virtual groups. A forgotten one stays out even if the source has it. */
export function removeArticle(
  ledger: Ledger,
  articleId: number,
  fate: "gone" | "archived" | "forgotten" = "gone",
): void {
  const { store } = ledger;
  const row = articleById(store, articleId);
  if (!row) return;
  const { groupId, number, ownNumber, key, fingerprint, marks } = row;
  const mirrorIds = mirrorIdsOf(store, articleId);

  deleteArticle(store, articleId);
  deleteBody(store, articleId);
  unlinkAll(store, articleId);
  unthread(ledger, row);
  insertTombstone(store, {
    groupId,
    number,
    ownNumber,
    key,
    fingerprint,
    marks,
    forgotten: Number(fate === "forgotten"),
  });

  for (const mark of marksOf(row)) if (mark !== "read") ledger.setMark(groupId, mark, [number, number], false);
  ledger.count(groupId, -1, -Number(isUnread(row)));
  ledger.announce(groupId, { type: "removed", ...(fate === "archived" && { archived: true }) }, [number]);
  for (const mirrorId of mirrorIds) afterLosingOrigin(ledger, mirrorId);
}

/** Removes an article that its source dropped, unless the user wants it kept or we hold the only copy. */
export function expireArticle(ledger: Ledger, row: ArticleRow): void {
  const kept = marksOf(row).some((mark) => KEEPING_MARKS.includes(mark)) || isOnlyCopy(ledger.store, row.id);
  if (kept) reclassify(ledger.store, row.id, "only-copy");
  else removeArticle(ledger, row.id);
}

export function afterLosingOrigin(ledger: Ledger, mirrorId: number): void {
  if (originsOf(ledger.store, mirrorId).length > 0) reflectOrigins(ledger, mirrorId);
  else removeArticle(ledger, mirrorId);
}
