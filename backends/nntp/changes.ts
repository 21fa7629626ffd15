import { contains, countOf, intersect, numbersOf, subtract, type Range, type Span } from "../../formats/ranges.ts";
import type { Batch, Context } from "../backend.ts";
import { boundsOf, findNewest, lastOf, partsOf, takeCensus } from "./census.ts";
import { articleOf, emptyCursor, keyOf, parseCursor, printCursor, withEntries, type Cursor } from "./cursor.ts";
import { waterMarksOf, type Group, type WaterMarks } from "./group.ts";
import { BATCH_SIZE, hasMismatch, isRenumbered, noteNumbering } from "./numbering.ts";
import { fetchOverviews, type Overviews } from "./overviews.ts";

/** Cancels and late arrivals are mostly among the newest articles, so this many are checked at every sync. */
const RECENT = 200;
/** The others are checked when the server's count hints at a change, and at least this often. */
const AUDIT_INTERVAL = 86_400_000;

/** One run of `changes` or `older`. Each step moves `cursor` on, then yields the batch that carries it. */
interface Sync {
  group: Group;
  context: Context;
  marks: WaterMarks;
  cursor: Cursor;
}

/** What one command fetches. */
interface Part {
  span: Span;
  numbers: Range;
}

export async function* changes(
  group: Group,
  stored: string | null,
  firstFetch: number,
  context: Context,
): AsyncGenerator<Batch> {
  const sync = await begin(group, stored, context);
  const reach = countOf(sync.cursor.known) + firstFetch;
  if (await needsListing(sync, reach)) {
    yield* restart(sync, reach);
  } else if (sync.cursor.anchors.length === 0 && !sync.cursor.listing) {
    sync.cursor = { ...sync.cursor, floor: await floorFor(sync, firstFetch) };
  }
  const { low, high } = sync.marks;
  yield* expire(sync, low > high ? sync.cursor.known : intersect(sync.cursor.known, [[1, low - 1]]));
  yield* catchUp(sync);
  if (sync.cursor.listing) {
    sync.cursor = { ...sync.cursor, listing: false };
    yield batchOf(sync, { endsListing: true });
  }
}

/** Newest first, so that what has been fetched has no hole when it is cut off. */
export async function* older(
  group: Group,
  stored: string | null,
  count: number,
  context: Context,
): AsyncGenerator<Batch> {
  const sync = await begin(group, stored, context);
  // Under another numbering the keys would be wrong. `changes` mends that first.
  if (await needsListing(sync, countOf(sync.cursor.known) + count)) return;
  if (stored === null) sync.cursor = { ...sync.cursor, floor: Math.max(sync.marks.high, 0) + 1, high: sync.marks.high };
  const wanted = await findNewest(group, sync.marks, sync.cursor.floor, count);
  const parts = [...partsOf(wanted, BATCH_SIZE)].reverse().map((numbers) => ({ span: boundsOf(numbers), numbers }));
  let remaining = countOf(wanted);
  for await (const [{ span, numbers }, overviews] of readAhead(group, parts)) {
    sync.cursor = { ...sync.cursor, floor: span[0] };
    yield* give(sync, overviews, (remaining -= countOf(numbers)));
  }
}

async function begin(group: Group, stored: string | null, context: Context): Promise<Sync> {
  const cursor = parseCursor(stored);
  const marks = await waterMarksOf(group);
  noteNumbering(context.notes, group.name, cursor);
  return { group, context, marks, cursor };
}

async function needsListing({ group, context, marks, cursor }: Sync, reach: number): Promise<boolean> {
  if (marks.low > marks.high) return false;
  return hasMismatch(context.notes, group.name, cursor.epoch) || isRenumbered(group, marks, cursor, reach);
}

async function* restart(sync: Sync, count: number): AsyncGenerator<Batch> {
  sync.cursor = { ...emptyCursor(sync.cursor.epoch + 1), floor: await floorFor(sync, count), listing: true };
  yield batchOf(sync, { startsListing: true, renumbered: true });
}

/** The number from which on the group holds `count` articles. */
async function floorFor({ group, marks }: Sync, count: number): Promise<number> {
  if (marks.high - marks.low < count) return 1;
  const newest = await findNewest(group, marks, Infinity, count);
  return countOf(newest) < count ? 1 : boundsOf(newest)[0];
}

/** Compares the articles that exist with those that are known: the recent ones and up, then the rest if need be. */
async function* catchUp(sync: Sync): AsyncGenerator<Batch> {
  const { known, floor, audit } = sync.cursor;
  const recent = countOf(known) > RECENT ? boundsOf(lastOf(known, RECENT))[0] : floor;
  yield* reconcile(sync, [recent, Infinity]);

  const now = sync.context.now();
  const surplus = (): number => sync.marks.count - countOf(sync.cursor.known);
  if (audit && (recent === floor || (audit.surplus === surplus() && Math.abs(now - audit.at) < AUDIT_INTERVAL))) return;
  yield* reconcile(sync, [floor, recent - 1]);
  sync.cursor = { ...sync.cursor, audit: { at: now, surplus: surplus() } };
  yield batchOf(sync, {});
}

async function* reconcile(sync: Sync, [from, to]: Span): AsyncGenerator<Batch> {
  const { group, marks } = sync;
  yield* expire(sync, intersect(sync.cursor.known, [[marks.high + 1, Number.MAX_SAFE_INTEGER]]));
  const top = Math.min(to, marks.high);
  for (let start = Math.max(from, marks.low); start <= top;) {
    const { present, through } = await takeCensus(group, [start, top]);
    yield* expire(sync, subtract(intersect(sync.cursor.known, [[start, through]]), present));
    const parts = plan(sync.cursor, present, [start, through]);
    let remaining = parts.reduce((sum, { numbers }) => sum + countOf(numbers), Math.min(top - through, marks.count));
    for await (const [{ span, numbers }, { entries, problems }] of readAhead(group, parts)) {
      // A bad line is asked for again with every sync, but reported once.
      const firstSight = span[1] > sync.cursor.high;
      sync.cursor = { ...sync.cursor, high: Math.max(sync.cursor.high, span[1]) };
      yield* give(sync, { entries, problems: firstSight ? problems : [] }, (remaining -= countOf(numbers)));
    }
    start = through + 1;
  }
}

/** The parts that fetch what is missing. They leave no gap above `high`, where a line may lack even its number. */
function plan({ known, high }: Cursor, present: Range, [start, through]: Span): Part[] {
  const missing = subtract(present, known);
  const late = [...partsOf(intersect(present, [[start, high]]), BATCH_SIZE)]
    .map((part) => intersect(part, missing))
    .filter((numbers) => numbers.length > 0)
    .map((numbers) => ({ span: boundsOf(numbers), numbers }));
  if (through <= high) return late;
  const [first = [], ...others] = partsOf(intersect(present, [[high + 1, through]]), BATCH_SIZE);
  let next = Math.max(start, high + 1);
  const fresh = [first, ...others].map((numbers, index): Part => {
    const span: Span = [next, index === others.length ? through : boundsOf(numbers)[1]];
    next = span[1] + 1;
    return { span, numbers };
  });
  return [...late, ...fresh];
}

/** Fetches each part while the daemon stores the one before. */
async function* readAhead(group: Group, parts: readonly Part[]): AsyncGenerator<[Part, Overviews]> {
  const fetch = ({ span, numbers }: Part): Promise<Overviews> => fetchOverviews(group, span, numbers);
  let coming: Promise<Overviews> | undefined;
  for (const [index, part] of parts.entries()) {
    const overviews = await (coming ?? fetch(part));
    const next = parts[index + 1];
    coming = next && fetch(next);
    // Its failure is thrown by the next turn, if there is one.
    coming?.catch(() => {});
    yield [part, overviews];
  }
}

function* give(sync: Sync, { entries, problems }: Overviews, remaining: number): Generator<Batch> {
  const { epoch, known } = sync.cursor;
  const unknown = entries.filter(({ number }) => !contains(known, number));
  sync.cursor = withEntries(sync.cursor, unknown);
  yield batchOf(sync, { articles: unknown.map((entry) => articleOf(epoch, entry)), problems, remaining });
  noteNumbering(sync.context.notes, sync.group.name, sync.cursor);
}

/** A cancel cannot be told from an expiry, and neither is the user's doing, so nothing is reported as `gone`. */
function* expire(sync: Sync, range: Range): Generator<Batch> {
  for (const part of partsOf(range, BATCH_SIZE)) {
    sync.cursor = { ...sync.cursor, known: subtract(sync.cursor.known, part) };
    yield batchOf(sync, { expired: Array.from(numbersOf(part), (number) => keyOf(sync.cursor.epoch, number)) });
  }
}

function batchOf({ cursor }: Sync, content: Omit<Batch, "cursor">): Batch {
  return { ...content, cursor: printCursor(cursor) };
}
