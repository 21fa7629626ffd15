import type { SourceArticle } from "../../backends/backend.ts";
import { asBuffer } from "../../formats/charset.ts";
import type { ArticleRow, OverviewColumns } from "../store/article-row.ts";
import { articleById, updateArticle } from "../store/articles.ts";
import { storeBody, storedBody } from "../store/bodies.ts";
import type { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf } from "../store/links.ts";
import { requestScore } from "../store/scores.ts";
import { rethreadEdited } from "../threading/thread.ts";

/** The digest shows an edit of the body that the overview does not. */
type Edition = OverviewColumns & Pick<ArticleRow, "digest">;

const THREADED_BY = ["refs", "subject", "dateKey"] as const;

/** Brings a known article up to date with an edit at its source. Its number and marks stay. */
export function reviseArticle(ledger: Ledger, row: ArticleRow, { raw }: SourceArticle, columns: Edition): void {
  const { store } = ledger;
  const newBody = raw !== undefined && !storedBody(store, row.id)?.equals(asBuffer(raw));
  if (newBody) storeBody(store, row.id, raw, "only-copy");
  const newOverview = Object.entries(columns).some(([column, value]) => row[column as keyof Edition] !== value);
  if (!newBody && !newOverview) return;

  for (const id of [row.id, ...mirrorIdsOf(store, row.id)]) {
    const copy = articleById(store, id);
    if (!copy) continue;
    updateArticle(store, id, columns);
    ledger.touchThread(copy.thread);
    requestScore(store, id, "if it has rules");
    ledger.announce(copy.groupId, { type: "group" }, [copy.number]);
    if (THREADED_BY.some((column) => copy[column] !== columns[column])) rethreadEdited(ledger, copy);
  }
}
