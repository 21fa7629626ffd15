// An order of labels comes with the request, so it can have no index. A page in it looks at all that has labels.
import { labelsOf } from "../../formats/summary/specifiers.ts";
import { marksOf } from "../store/article-row.ts";
import { glancesAt, STRIDE } from "../store/glances.ts";
import { comparing, scanAfter, type Position, type Scan } from "../store/scan.ts";
import { NO_LABELS } from "../store/sort-keys.ts";
import type { Store } from "../store/store.ts";

function rankOf(labels: string[], marks: string): number {
  const own = labelsOf(marksOf({ marks }));
  const place = labels.findIndex((label) => own.includes(label));
  return place < 0 ? labels.length : place;
}

/** The first `count` items after a position. It holds no more than those and one slice. */
export async function firstRanked<Item>(
  store: Store,
  scan: Scan,
  { labels, after, count }: { labels: string[]; after: Position | undefined; count: number },
  pick: (id: number) => Item | undefined,
): Promise<(Position & { item: Item })[]> {
  const compare = comparing(scan.order);
  let best: (Position & { item: Item })[] = [];
  const byLabels: Scan = { ...scan, order: { by: "labels", reversed: false } };
  for (let from: Position | undefined; ; await store.turn()) {
    const entries = scanAfter(store, byLabels, from, STRIDE);
    const worst = best[count - 1];
    const candidates = glancesAt(store, scan.groupId, entries)
      .map((article) => ({ id: article.id, number: article.number, key: rankOf(labels, article.marks) }))
      .filter((entry) => (!after || compare(entry, after) > 0) && (!worst || compare(entry, worst) < 0))
      .sort(compare);
    const most = best.length + count;
    for (const { id, ...position } of candidates) {
      const item = pick(id);
      if (item !== undefined && best.push({ ...position, item }) === most) break;
    }
    best = best.sort(compare).slice(0, count);

    from = entries[STRIDE - 1];
    if (!from) return best;
    if (from.key !== NO_LABELS) continue;
    // All the rest rank alike and come by number, so only those on the page need be read.
    const [reached, last] = [{ key: labels.length, number: from.number }, best[count - 1]];
    if (last && compare(reached, last) >= 0) return best;
    if (!after || compare(reached, after) >= 0) continue;
    if (after.key !== reached.key) return best;
    from = { key: NO_LABELS, number: after.number };
  }
}
