import { limits } from "../../formats/limits.ts";
import type { GnusGroup } from "../../formats/newsrc/state.ts";
import * as ranges from "../../formats/ranges.ts";
import type { Range, Span } from "../../formats/ranges.ts";
import { handScoreMark, handScoreOf, isMark } from "../marks/names.ts";
import { announceMarks, reflectMarks, setMarks, type MarkChange } from "../marks/set-marks.ts";
import { marksOf, type ArticleRow } from "../store/article-row.ts";
import { updateGroup, type GroupRow } from "../store/groups.ts";
import type { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf } from "../store/links.ts";
import { requestScore } from "../store/scores.ts";
import { inSlices } from "../store/slices.ts";
import type { Store } from "../store/store.ts";

export type MarkRanges = Map<string, Range>;

/** A group's marks under our names, with its scores as the private marks that hold scores set by hand. */
export function translateMarks({ marks, scores }: GnusGroup, omit: (why: string) => void): MarkRanges {
  const translated: MarkRanges = new Map();
  for (const [mark, range] of Object.entries(marks).filter(([, spans]) => spans.length > 0)) {
    if (isMark(mark)) translated.set(mark, range);
    else omit(`the mark "${mark}", which tidings does not have`);
  }
  const scored = new Map<number, Span[]>();
  for (const [article, score] of new Map(scores.toReversed())) {
    if (article < 1 || article > limits.newsrcNumber) continue;
    const spans = scored.get(score) ?? [];
    spans.push([article, article]);
    scored.set(score, spans);
  }
  for (const [score, spans] of scored) translated.set(handScoreMark(score), ranges.fromSpans(spans));
  return translated;
}

/**
 * Makes the changes that lead from `before` to `now`. They teach adaptive scoring nothing, are not sent to the source
 * and are no step to undo. Says whether articles were passed over because their numbers are not the source's.
 */
export async function importMarks(
  store: Store,
  group: GroupRow,
  before: MarkRanges,
  now: MarkRanges,
): Promise<boolean> {
  const only = (these: MarkRanges, others: MarkRanges): [string, Range][] =>
    Array.from(these, ([mark, range]) => [mark, ranges.subtract(range, others.get(mark) ?? [])]);
  const [added, removed] = [only(now, before), only(before, now)];
  const highest = added.reduce((most, [, range]) => Math.max(most, range.at(-1)?.[1] ?? 0), 0);
  // So the marks wait for articles that are yet to be fetched.
  if (highest > group.restoredHigh)
    updateGroup(store, group.id, { high: Math.max(group.high, highest), restoredHigh: highest });

  let passedOver = false;
  const apply = (range: Range, change: MarkChange): Promise<void> =>
    inSlices(store, group.id, range, (ledger, rows, covered) => {
      passedOver ||= rows.some((row) => row.ownNumber);
      for (const row of rows) if (!row.ownNumber) markArticle(ledger, row, change);
      for (const gap of ranges.subtract(covered, ranges.fromNumbers(rows.map((row) => row.number)))) {
        for (const mark of change.add) ledger.setMark(group.id, mark, gap, true);
        for (const mark of change.remove) ledger.setMark(group.id, mark, gap, false);
        announceMarks(ledger, group.id, change, gap);
      }
    }).then(() => store.turn());
  for (const [mark, range] of removed) await apply(range, { add: [], remove: [mark] });
  for (const [mark, range] of added) await apply(range, { add: [mark], remove: [] });
  return passedOver;
}

function markArticle(ledger: Ledger, row: ArticleRow, change: MarkChange): void {
  const isScoredHere = handScoreOf(change.add) !== null && handScoreOf(marksOf(row)) !== null;
  if (isScoredHere || !setMarks(ledger, row, change, "source")) return;
  for (const mirrorId of mirrorIdsOf(ledger.store, row.id)) reflectMarks(ledger, mirrorId);
  if (handScoreOf([...change.add, ...change.remove]) !== null) requestScore(ledger.store, row.id);
}
