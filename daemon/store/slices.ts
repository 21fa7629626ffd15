import type { Range, Span } from "../../formats/ranges.ts";
import type { ArticleRow } from "./article-row.ts";
import { articlesIn } from "./articles.ts";
import { Ledger } from "./ledger.ts";
import { Pace } from "./pace.ts";
import type { Store } from "./store.ts";

/** Articles in one transaction: few enough that a request never waits long behind it. */
export const SLICE = 200;

export const EVERY_NUMBER: Range = [[1, Number.MAX_SAFE_INTEGER]];

export function slicesOf<Item>(items: readonly Item[] = [], size = SLICE): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/**
 * Calls `work` on a range's articles, a slice to a transaction, with the part of the range that the slice covers.
 * The first slice runs at once, so a small change never queues behind background work.
 */
export async function inSlices(
  store: Store,
  groupId: number,
  range: Range,
  work: (ledger: Ledger, rows: ArticleRow[], covered: Range) => void,
): Promise<void> {
  const left = range.toReversed();
  const pace = new Pace({ least: 40, first: SLICE, most: 1000 });
  while (left.length > 0) {
    const { size } = pace;
    const rows: ArticleRow[] = [];
    const covered: Span[] = [];
    while (rows.length < size && covered.length < size) {
      const span = left.pop();
      if (!span) break;
      rows.push(...articlesIn(store, groupId, span, size - rows.length));
      const end = rows.length === size ? (rows.at(-1)?.number ?? span[1]) : span[1];
      covered.push([span[0], end]);
      if (end < span[1]) left.push([end + 1, span[1]]);
    }
    pace.measure(rows.length, store.patience, () => Ledger.write(store, (ledger) => work(ledger, rows, covered)));
    if (left.length > 0) await store.turn();
  }
}
