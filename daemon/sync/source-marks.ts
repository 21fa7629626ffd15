import type { ArticleRef, Backend, Marked, MarkOrder } from "../../backends/backend.ts";
import { isMark } from "../marks/names.ts";
import { reflectMarks, setMarks, type MarkChange } from "../marks/set-marks.ts";
import { joinMarks, marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById, articleByKey, updateArticle } from "../store/articles.ts";
import type { GroupRow } from "../store/groups.ts";
import { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf } from "../store/links.ts";
import { queuedIn, queuedMarksOf, queueMarks, settleQueued } from "../store/outbox.ts";
import { SLICE } from "../store/slices.ts";
import type { Store } from "../store/store.ts";

// Marks in a source that holds them too, such as IMAP's flags. Each side sends only what it changed, mark by mark.

export const refOf = ({ key, locator, messageId }: ArticleRow): ArticleRef => ({ key, locator, messageId });

/** Sends a group's queued marks. They leave the outbox only once the source has taken them. */
export async function pushMarks(store: Store, backend: Backend, group: GroupRow, signal: AbortSignal): Promise<void> {
  for (;;) {
    const queued = queuedIn(store, group.id, SLICE);
    const last = queued.at(-1);
    if (!last) return;
    const orders = new Map<number, MarkOrder>();
    for (const { articleId, mark, marked } of queued) {
      const row = articleById(store, articleId);
      const order = row && (orders.get(articleId) ?? { article: refOf(row), add: [], remove: [] });
      order?.[marked ? "add" : "remove"].push(mark);
      if (order) orders.set(articleId, order);
    }
    const results = (await backend.setMarks?.(group.name, [...orders.values()], signal)) ?? [];
    await store.turn();
    signal.throwIfAborted();
    Ledger.write(store, (ledger) => {
      mergeMarked(ledger, group.id, results);
      settleQueued(store, group.id, last.id);
    });
  }
}

export function mergeMarked(ledger: Ledger, groupId: number, marked: Marked[]): void {
  for (const { key, marks, locator } of marked) {
    const row = articleByKey(ledger.store, groupId, key);
    if (!row) continue;
    updateArticle(ledger.store, row.id, { locator });
    mergeMarks(ledger, row.id, marks);
  }
}

/** Takes over what has changed at the source since it last told us. A change here that is still queued wins. */
export function mergeMarks(ledger: Ledger, articleId: number, now: string[]): void {
  const row = articleById(ledger.store, articleId);
  if (!row || row.sourceMarks === joinMarks(now)) return;
  const [before, queued] = [marksOf({ marks: row.sourceMarks ?? "" }), queuedMarksOf(ledger.store, articleId)];
  const only = (these: string[], others: string[]): string[] =>
    these.filter((mark) => isMark(mark) && !others.includes(mark) && !queued.includes(mark));
  takeFromSource(ledger, row, now, { add: only(now, before), remove: only(before, now) });
}

/**
 * For an article that the source knows anew, and so cannot say what changed: both sides get all the marks, but for
 * those that the source had `before` and the user has since removed.
 */
export function adoptMarks(ledger: Ledger, articleId: number, now: string[], before: string[] = []): void {
  const row = articleById(ledger.store, articleId);
  if (!row) return;
  const [ours, queued] = [marksOf(row), queuedMarksOf(ledger.store, articleId)];
  const removed = before.filter((mark) => isMark(mark) && now.includes(mark) && !ours.includes(mark));
  const add = now.filter((mark) => isMark(mark) && !queued.includes(mark) && !removed.includes(mark));
  takeFromSource(ledger, row, now, { add, remove: [] });
  const unsent = ours.filter((mark) => !now.includes(mark));
  queueMarks(ledger.store, row, unsent, removed);
}

function takeFromSource(ledger: Ledger, row: ArticleRow, now: string[], change: MarkChange): void {
  updateArticle(ledger.store, row.id, { sourceMarks: joinMarks(now) });
  if (!setMarks(ledger, row, change, "source")) return;
  for (const mirrorId of mirrorIdsOf(ledger.store, row.id)) reflectMarks(ledger, mirrorId);
}
