// An order of labels comes with the request, so it can have no index. A page in it takes a walk through the list.
import { labelsOf } from "../../formats/summary/specifiers.ts";
import { marksOf } from "../store/article-row.ts";
import { glances, type Glance } from "../store/glances.ts";
import { comparing, type Position, type Scan } from "../store/scan.ts";
import type { Store } from "../store/store.ts";

/** Gives what an article is sorted by. */
export type Ranking = (article: Glance) => Position["key"];

export function byFirstOf(labels: string[]): Ranking {
  return (article) => {
    const own = labelsOf(marksOf(article));
    const place = labels.findIndex((label) => own.includes(label));
    return place < 0 ? labels.length : place;
  };
}

/** The first `count` items after a position. It holds no more than those and one slice. */
export async function firstRanked<Item>(
  store: Store,
  scan: Scan,
  { ranking, after, count }: { ranking: Ranking; after: Position | undefined; count: number },
  pick: (id: number) => Item | undefined,
): Promise<(Position & { item: Item })[]> {
  const compare = comparing(scan.order);
  let best: (Position & { item: Item })[] = [];
  for await (const slice of glances(store, scan)) {
    const worst = best[count - 1];
    const candidates = slice
      .map((article) => ({ id: article.id, number: article.number, key: ranking(article) }))
      .filter((entry) => (!after || compare(entry, after) > 0) && (!worst || compare(entry, worst) < 0))
      .sort(compare);
    const most = best.length + count;
    for (const { id, ...position } of candidates) {
      const item = pick(id);
      if (item !== undefined && best.push({ ...position, item }) === most) break;
    }
    best = best.sort(compare).slice(0, count);
  }
  return best;
}
