import { referencesOf } from "../store/article-row.ts";
import { articleById, updateArticle } from "../store/articles.ts";
import type { Ledger } from "../store/ledger.ts";
import { relativesOfThread, type Relative } from "../store/threads.ts";

/** Roots with one subject are one thread if they are at most this far apart. */
export const GATHER_WINDOW = 60 * 86_400_000;

/**
 * Splits the threads that no longer hold together. A reply that comes before its parent is gathered by its subject
 * meanwhile, so without this the order of arrival would decide the threads.
 */
export function splitLoosened(ledger: Ledger): void {
  const rows = Array.from(ledger.loosened).flatMap((id) => articleById(ledger.store, id) ?? []);
  ledger.loosened.clear();
  for (const { groupId, thread } of new Map(rows.map((row) => [row.thread, row])).values()) {
    const pieces = piecesOf(relativesOfThread(ledger.store, thread));
    // A thread is named after one of its articles, so no two can get the same name.
    const staying = pieces.find((piece) => piece.some(({ id }) => id === thread)) ?? pieces[0];
    for (const piece of pieces.filter((other) => other !== staying)) {
      const [{ id: name }] = piece;
      for (const { id, number } of piece) {
        updateArticle(ledger.store, id, { thread: name });
        ledger.announce(groupId, { type: "group" }, [number]);
      }
      ledger.touchThread(name);
      ledger.touchThread(thread);
    }
  }
}

type Piece = [Relative, ...Relative[]];

function piecesOf(articles: Relative[]): Piece[] {
  const pieceOf = new Map(articles.map((article): [Relative, Piece] => [article, [article]]));
  for (const pair of tiesAmong(articles)) {
    const [small, large] = pair.map((end) => pieceOf.get(end)).sort((a, b) => (a?.length ?? 0) - (b?.length ?? 0));
    if (!small || !large || small === large) continue;
    for (const article of small) {
      large.push(article);
      pieceOf.set(article, large);
    }
  }
  return [...new Set(pieceOf.values())];
}

/** The pairs that belong in one thread: by descent, by an ancestor in common, or by subject. */
function* tiesAmong(articles: Relative[]): Generator<[Relative, Relative]> {
  const byNumber = new Map(articles.map((article) => [article.number, article]));
  const byId = new Map(articles.toSorted((a, b) => b.number - a.number).map((article) => [article.messageId, article]));
  const latestRoots = new Map<number, Relative>();
  for (const article of articles.toSorted((a, b) => a.dateKey - b.dateKey)) {
    yield [article, byNumber.get(article.parent ?? 0) ?? article];
    for (const id of referencesOf(article).filter((other) => other !== article.messageId)) {
      // The first to cite a missing ancestor stands in for it.
      if (!byId.has(id)) byId.set(id, article);
      yield [article, byId.get(id) ?? article];
    }
    if (article.gatherHash === null) continue;
    const earlier = latestRoots.get(article.gatherHash);
    if (earlier && article.dateKey - earlier.dateKey <= GATHER_WINDOW) yield [article, earlier];
    latestRoots.set(article.gatherHash, article);
  }
}
