import type { Span } from "../../formats/ranges.ts";
import { idsInLane, type Lane } from "../store/arrival-order.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articlesById } from "../store/articles.ts";
import { slicesOf } from "../store/slices.ts";
import type { Store } from "../store/store.ts";

/** Articles of any number of groups, in order of arrival. */
export interface Timeline {
  lanes: Lane[];
  ids: Span;
  newestFirst: boolean;
}

/** `stride` is how many articles are looked for at a time: best, as many as will be taken. */
export async function* walkTimeline(store: Store, timeline: Timeline, stride: number): AsyncGenerator<ArticleRow> {
  const { newestFirst } = timeline;
  for (let [low, high] = timeline.ids; ;) {
    const ids = await firstIds(store, { ...timeline, ids: [low, high] }, stride);
    for (const slice of slicesOf(ids)) {
      yield* articlesById(store, slice).sort((a, b) => (newestFirst ? b.id - a.id : a.id - b.id));
      await store.turn();
    }
    const last = ids[stride - 1];
    if (last === undefined) return;
    if (newestFirst) high = last - 1;
    else low = last + 1;
  }
}

/** Lanes are read in the order of their first articles, each only as far as it can still better the result. */
async function firstIds(store: Store, { lanes, ids, newestFirst }: Timeline, count: number): Promise<number[]> {
  const compare = (a: number, b: number): number => (newestFirst ? b - a : a - b);
  const heads: { lane: Lane; id: number }[] = [];
  for (const slice of slicesOf(lanes)) {
    heads.push(...slice.flatMap((lane) => idsInLane(store, lane, ids, newestFirst, 1).map((id) => ({ lane, id }))));
    await store.turn();
  }
  let best: number[] = [];
  for (const { lane, id } of heads.sort((a, b) => compare(a.id, b.id))) {
    const worst = best[count - 1] ?? ids[newestFirst ? 0 : 1];
    if (compare(id, worst) > 0) break;
    const found = idsInLane(store, lane, newestFirst ? [worst, id] : [id, worst], newestFirst, count);
    // An article whose marks changed in between can be met in two lanes.
    best = [...new Set([...best, ...found])].sort(compare).slice(0, count);
    await store.turn();
  }
  return best;
}
