import pLimit from "p-limit";
import * as ranges from "../../formats/ranges.ts";
import type { Range, Span } from "../../formats/ranges.ts";
import { Refusal } from "../refusal.ts";
import { learns, noteLesson } from "../scoring/learning.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById, crosspostsOf } from "../store/articles.ts";
import { latestSeq } from "../store/changes.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import type { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf, originsOf } from "../store/links.ts";
import { spansAround } from "../store/mark-spans.ts";
import { inSlices } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import { numbersOfThread } from "../store/threads.ts";
import { markTombstones } from "../store/tombstones.ts";
import { deleteUndoEntry, insertUndoEntry, lastEntryOf, latestStep } from "../store/undo-entries.ts";
import { autoExpire } from "./auto-expire.ts";
import { SPARED } from "./names.ts";
import { announceMarks, reflectMarks, setMarks, type MarkChange } from "./set-marks.ts";

/** A catch-up teaches adaptive scoring only about this many of the newest numbers: nobody looked at the rest. */
const CATCH_UP_LESSONS = 1000;

/** The changes that users make to marks. Each resolves, to the latest `seq`, once it is safely on disk. */
export class Marks {
  readonly #store: Store;
  readonly #oneUndoAtATime = pLimit(1);
  #step: number;

  constructor(store: Store) {
    this.#store = store;
    this.#step = latestStep(store);
  }

  async change(
    group: GroupRow,
    articles: Range,
    change: MarkChange,
    readAs: "read" | "caught-up" = "read",
  ): Promise<number> {
    const both = change.add.find((mark) => change.remove.includes(mark));
    if (both !== undefined) throw new Refusal("invalid", `"${both}" is in both add and remove`);
    // Numbers that were not given out yet stay unmarked, or tomorrow's articles would arrive read.
    const given = ranges.intersect(articles, ranges.fromSpans([[1, group.high]]));
    // A request that changes nothing takes no place in the undo history.
    let step: number | undefined;
    await inSlices(this.#store, group.id, this.#differing(group, given, change), (ledger, rows, covered) => {
      const targets = group.virtual ? rows.flatMap((row) => originsOf(ledger.store, row.id)) : rows;
      const changed = markWithCrossposts(ledger, targets, change);
      markGaps(ledger, group.id, rows, covered, change);
      const seen = readAs === "read" || (rows.at(-1)?.number ?? 0) > group.high - CATCH_UP_LESSONS;
      if (seen) teach(ledger, changed, change.add.includes("read") ? readAs : undefined);
      autoExpire(ledger, changed, change);
      if (change.remove.includes("read")) changed.push(...spare(ledger, targets));
      if (ledger.markRuns.length > 0) remember(ledger, (step ??= ++this.#step));
      reflect(ledger, changed);
    });
    return latestSeq(this.#store);
  }

  /** Changes the marks of these articles' whole threads. */
  async changeThreads(group: GroupRow, members: Range, change: MarkChange): Promise<number> {
    const threads = new Set<number>();
    const parts: Range[] = [];
    await inSlices(this.#store, group.id, members, ({ store }, rows) => {
      for (const { thread } of rows) {
        if (!threads.has(thread)) parts.push(ranges.fromNumbers(numbersOfThread(store, thread)));
        threads.add(thread);
      }
    });
    return this.change(group, ranges.fromSpans(parts.flat()), change);
  }

  /** Marks all up to `through` as read. With `all`, ticked and dormant articles lose those marks too. */
  catchUp(
    group: GroupRow,
    { through = group.high, all = false }: { through?: number; all?: boolean },
  ): Promise<number> {
    const change = { add: ["read"], remove: all ? ["tick", "dormant"] : [] };
    return this.change(group, ranges.fromSpans([[1, through]]), change, "caught-up");
  }

  /** Takes back the latest change that has not been undone, in every group that it reached. */
  undo(): Promise<number> {
    const store = this.#store;
    return this.#oneUndoAtATime(async () => {
      const step = latestStep(store);
      if (step === 0) throw new Refusal("conflict", "There is no change of marks to undo.");
      for (let entry = lastEntryOf(store, step); entry; entry = lastEntryOf(store, step)) {
        const { id, groupId, mark, added } = entry;
        const change = added ? { add: [], remove: [mark] } : { add: [mark], remove: [] };
        await inSlices(store, groupId, ranges.parseRange(entry.articles), (ledger, rows, covered) => {
          // In a virtual group a step holds only gaps; the marks of its articles are held by their origins.
          const changed = markWithCrossposts(ledger, groupById(store, groupId)?.virtual ? [] : rows, change);
          markGaps(ledger, groupId, rows, covered, change);
          for (const span of covered) markTombstones(store, groupId, span, mark, !added);
          teach(ledger, changed, undefined);
          reflect(ledger, changed);
        });
        store.write(() => deleteUndoEntry(store, id));
        await store.turn();
      }
      this.#step = latestStep(store);
      return latestSeq(store);
    });
  }

  /** The part of a range that the change would alter, so that catching up costs nothing for what is read. */
  #differing(group: GroupRow, range: Range, { add, remove }: MarkChange): Range {
    const hull: Span = [range[0]?.[0] ?? 0, range.at(-1)?.[1] ?? 0];
    const marked = (mark: string): Range => spansAround(this.#store, group.id, mark, hull);
    return ranges.fromSpans([
      // A virtual group shows a mark that only one of an article's copies has.
      ...add.flatMap((mark) => (group.virtual ? range : ranges.subtract(range, marked(mark)))),
      // Articles that are read by a low score are in no range.
      ...remove.flatMap((mark) => (mark === "read" ? range : ranges.intersect(range, marked(mark)))),
    ]);
  }
}

function readPart({ add, remove }: MarkChange): MarkChange | undefined {
  if (add.includes("read")) return { add: ["read"], remove: [] };
  return remove.includes("read") ? { add: [], remove: ["read"] } : undefined;
}

/** Gives the rows that changed. */
function markWithCrossposts(ledger: Ledger, rows: ArticleRow[], change: MarkChange): ArticleRow[] {
  const changed = rows.filter((row) => setMarks(ledger, row, change));
  const read = readPart(change);
  if (!read) return changed;
  for (const { crosspost, groupId } of rows) {
    const twins = crosspost === null ? [] : crosspostsOf(ledger.store, crosspost);
    changed.push(...twins.filter((twin) => twin.groupId !== groupId && setMarks(ledger, twin, read)));
  }
  return changed;
}

/**
 * As in a newsrc, the read range also covers numbers without an article, which keeps it short. Other marks are there
 * only when a newsrc was restored without their articles, and can only be removed.
 */
function markGaps(ledger: Ledger, groupId: number, rows: ArticleRow[], covered: Range, change: MarkChange): void {
  const marks = [...change.add.filter((mark) => mark === "read"), ...change.remove];
  for (const gap of ranges.subtract(covered, ranges.fromNumbers(rows.map((row) => row.number)))) {
    for (const mark of marks) {
      const marked = change.add.includes(mark);
      const stored = spansAround(ledger.store, groupId, mark, gap);
      for (const span of marked ? ranges.subtract([gap], stored) : ranges.intersect([gap], stored)) {
        ledger.setMark(groupId, mark, span, marked);
        announceMarks(ledger, groupId, marked ? { add: [mark], remove: [] } : { add: [], remove: [mark] }, span);
      }
    }
  }
}

/** Has low-scored articles count as unread from now on. Gives the rows that changed. */
function spare(ledger: Ledger, rows: ArticleRow[]): ArticleRow[] {
  const low = rows.filter((row) => row.low).flatMap(({ id }) => articleById(ledger.store, id) ?? []);
  return low.filter((row) => setMarks(ledger, row, { add: [SPARED], remove: [] }));
}

function teach({ store }: Ledger, rows: ArticleRow[], readAs: "read" | "caught-up" | undefined): void {
  const groupIds = [...new Set(rows.map((row) => row.groupId))].filter((id) => learns(store, id));
  for (const row of rows) if (groupIds.includes(row.groupId)) noteLesson(store, row.id, readAs);
}

function remember(ledger: Ledger, step: number): void {
  for (const { groupId, mark, marked, spans } of ledger.markRuns) {
    const articles = ranges.printRange(ranges.fromSpans(spans));
    insertUndoEntry(ledger.store, { step, groupId, mark, added: Number(marked), articles });
  }
}

function reflect(ledger: Ledger, origins: ArticleRow[]): void {
  for (const id of new Set(origins.flatMap((row) => mirrorIdsOf(ledger.store, row.id)))) reflectMarks(ledger, id);
}
