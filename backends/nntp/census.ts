import { limits } from "../../formats/limits.ts";
import { leadingNumber } from "../../formats/nov.ts";
import { countOf, fromNumbers, fromSpans, intersect, union, type Range, type Span } from "../../formats/ranges.ts";
import { SourceError } from "../source-error.ts";
import { askInGroup, PIPELINE, type Group, type WaterMarks } from "./group.ts";
import { askForRange, fetchHeads } from "./overviews.ts";
import type { Session } from "./session.ts";
import { eachLine, isAbsent } from "./wire.ts";

/** Which articles exist, from the start of the span that was asked for up to `through`. */
export interface Census {
  present: Range;
  through: number;
}

/** The widest span in which every number is tried, when the server can list nothing. */
const PROBE_WIDTH = 2000;

/** Costs as much as the articles in the span, however wide it is. It stops early when there are very many. */
export function takeCensus(group: Group, span: Span): Promise<Census> {
  const [low, high] = span;
  if (low > high) return Promise.resolve({ present: [], through: high });
  return group.read(async (session) => {
    const reply = await askForRange(session, group.name, ["LISTGROUP", "OVER", "XOVER"], span, limits.nntpNumbersBytes);
    if (!reply) return probe(session, group.name, span);
    const spans: [number, number][] = [];
    await eachLine(reply, (line) => extend(spans, leadingNumber(line)));
    const listed = fromSpans(spans);
    const through = reply.cut ? Math.min(listed.at(-1)?.[1] ?? 0, high) : high;
    if (through < low) throw new SourceError("broken", `${session.address} cannot list a part of ${group.name}.`);
    return { present: intersect(listed, [span]), through };
  });
}

/** The numbers of the newest `count` articles in a span, found by looking back in ever wider steps. */
export async function findNewest(group: Group, marks: WaterMarks, below: number, count: number): Promise<Range> {
  let found: Range = [];
  let top = Math.min(marks.high, below - 1);
  let width = marks.count <= count ? top : Math.ceil(count * 1.25);
  // Where a census last had too much to list. Steps go only half the way there.
  let crowded = Infinity;
  while (top >= marks.low && countOf(found) < count) {
    if (crowded < top) width = Math.min(width, Math.ceil((top - crowded) / 2));
    const start = Math.max(marks.low, top - width + 1);
    const { present, through } = await takeCensus(group, [start, top]);
    if (through < top) {
      crowded = through;
    } else {
      found = union(found, present);
      top = start - 1;
      width = Math.max(width * 4, count);
    }
  }
  return lastOf(found, count);
}

/** The highest `count` numbers of a range. */
export function lastOf(range: Range, count: number): Range {
  const kept: Span[] = [];
  for (const [low, high] of range.toReversed()) {
    if (count <= 0) break;
    kept.push([Math.max(low, high - count + 1), high]);
    count -= high - low + 1;
  }
  return kept.reverse();
}

/** Cuts a range into parts of `size` numbers, lowest first. */
export function* partsOf(range: Range, size: number): Generator<Range> {
  let part: Span[] = [];
  let room = size;
  for (const [start, high] of range) {
    for (let low = start; low <= high;) {
      const taken = Math.min(room, high - low + 1);
      part.push([low, low + taken - 1]);
      low += taken;
      room -= taken;
      if (room > 0) continue;
      yield part;
      [part, room] = [[], size];
    }
  }
  if (part.length > 0) yield part;
}

export function boundsOf(range: Range): Span {
  return [range[0]?.[0] ?? 1, range.at(-1)?.[1] ?? 0];
}

function extend(spans: [number, number][], number: number | undefined): void {
  if (number === undefined) return;
  const last = spans.at(-1);
  if (last?.[1] === number - 1) last[1] = number;
  else spans.push([number, number]);
}

async function probe(session: Session, name: string, span: Span): Promise<Census> {
  const [low, high] = span;
  const walked = high - low < PROBE_WIDTH ? undefined : await walk(session, name, high);
  if (walked) return { present: intersect(walked, [span]), through: high };
  if (high - low >= limits.nntpProbedNumbers) {
    const limit = `Without them the limit is ${limits.nntpProbedNumbers} numbers.`;
    throw new SourceError(
      "refused",
      `${session.address} has no LISTGROUP, OVER, XOVER or NEXT to list ${name} with. ${limit}`,
    );
  }
  const entries = await fetchHeads(session, name, [span]);
  return { present: fromNumbers(entries.map(({ number }) => number)), through: high };
}

/** Steps with NEXT from the group's first article up to `high`. Undefined when the server cannot. */
async function walk(session: Session, name: string, high: number): Promise<Range | undefined> {
  const spans: [number, number][] = [];
  const steps = Array<string>(PIPELINE).fill("NEXT");
  let last = 0;
  for (let { replies } = await askInGroup(session, name, ["STAT", ...steps]); ; replies = await session.askAll(steps)) {
    for (const reply of replies) {
      if (reply.code === 421 || last >= high) return fromSpans(spans);
      // The low mark may name an article that is gone.
      if (isAbsent(reply) && reply === replies[0] && last === 0) continue;
      if (reply.code === 420 && last === 0) return [];
      const number = reply.code === 223 ? leadingNumber(reply.text) : undefined;
      if (number === undefined || number <= last) return undefined;
      extend(spans, (last = number));
    }
  }
}
