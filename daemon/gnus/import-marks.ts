import { limits } from "../../formats/limits.ts";
import type { GnusGroup } from "../../formats/newsrc/state.ts";
import * as ranges from "../../formats/ranges.ts";
import type { Range, Span } from "../../formats/ranges.ts";
import { handScoreMark, handScoreOf, isMark, KEEPING_MARKS } from "../marks/names.ts";
import { announceMarks, reflectMarks, setMarks, type MarkChange } from "../marks/set-marks.ts";
import { marksOf, type ArticleRow } from "../store/article-row.ts";
import { updateGroup, type GroupRow } from "../store/groups.ts";
import type { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf } from "../store/links.ts";
import { requestScore } from "../store/scores.ts";
import { inSlices } from "../store/slices.ts";
import type { Store } from "../store/store.ts";

const SPANS_AT_ONCE = 2000;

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

export interface MarkStep {
  range: Range;
  change: MarkChange;
}

/** The changes that lead from `before` to `now`. Marks that keep articles come first, since expiry may run meanwhile. */
export function markSteps(before: MarkRanges, now: MarkRanges): MarkStep[] {
  const only = (these: MarkRanges, others: MarkRanges, side: keyof MarkChange): MarkStep[] =>
    Array.from(these, ([mark, range]) => ({
      range: ranges.subtract(range, others.get(mark) ?? []),
      change: { add: [], remove: [], [side]: [mark] },
    }));
  const keeps = ({ change }: MarkStep): number => Number(change.add.some((mark) => KEEPING_MARKS.includes(mark)));
  return [...only(before, now, "remove"), ...only(now, before, "add")]
    .filter(({ range }) => range.length > 0)
    .sort((a, b) => keeps(b) - keeps(a));
}

/**
 * Has the marks wait for articles that are yet to be fetched. In a group without articles that is all there is to do,
 * and unless the ranges are very many it is done here, which saves waiting for the disk. Gives the steps that are left.
 */
export function startMarking(ledger: Ledger, group: GroupRow, steps: MarkStep[]): MarkStep[] {
  const highest = steps.reduce(
    (most, { range, change }) => Math.max(most, (change.add[0] && range.at(-1)?.[1]) || 0),
    0,
  );
  if (highest > group.restoredHigh)
    updateGroup(ledger.store, group.id, { high: Math.max(group.high, highest), restoredHigh: highest });
  if (group.total > 0 || steps.reduce((spans, { range }) => spans + range.length, 0) > SPANS_AT_ONCE) return steps;
  for (const { range, change } of steps) markGaps(ledger, group.id, range, change);
  return [];
}

/**
 * These marks teach adaptive scoring nothing, are not sent to the source and are no step to undo. Says whether
 * articles were passed over because their numbers are not the source's.
 */
export async function importMarks(store: Store, groupId: number, steps: MarkStep[]): Promise<boolean> {
  const passedOver = new Set<MarkChange>();
  for (const { range, change } of steps) {
    await store.turn();
    await inSlices(store, groupId, range, (ledger, rows, covered) => {
      for (const row of rows) {
        if (row.ownNumber) passedOver.add(change);
        else markArticle(ledger, row, change);
      }
      markGaps(ledger, groupId, ranges.subtract(covered, ranges.fromNumbers(rows.map((row) => row.number))), change);
    });
  }
  return passedOver.size > 0;
}

function markGaps(ledger: Ledger, groupId: number, gaps: Range, change: MarkChange): void {
  for (const gap of gaps) {
    for (const mark of change.add) ledger.setMark(groupId, mark, gap, true);
    for (const mark of change.remove) ledger.setMark(groupId, mark, gap, false);
    announceMarks(ledger, groupId, change, gap);
  }
}

function markArticle(ledger: Ledger, row: ArticleRow, change: MarkChange): void {
  const isScoredHere = handScoreOf(change.add) !== null && handScoreOf(marksOf(row)) !== null;
  if (isScoredHere || !setMarks(ledger, row, change, "source")) return;
  for (const mirrorId of mirrorIdsOf(ledger.store, row.id)) reflectMarks(ledger, mirrorId);
  if (handScoreOf([...change.add, ...change.remove]) !== null) requestScore(ledger.store, row.id);
}
