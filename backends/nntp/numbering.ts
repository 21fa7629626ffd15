import { countOf, fromNumbers, type Range } from "../../formats/ranges.ts";
import type { Context } from "../backend.ts";
import { boundsOf, findNewest, partsOf } from "./census.ts";
import { digestOf, RECENT_ANCHORS, type Anchor, type Cursor } from "./cursor.ts";
import type { Group, WaterMarks } from "./group.ts";
import { fetchOverviews } from "./overviews.ts";

type Notes = Context["notes"];
type Numbering = Pick<Cursor, "epoch" | "anchors">;

export const BATCH_SIZE = 1000;
/** Anchors this close to one another are fetched with one command. */
const NEAR = 100;

/**
 * Whether the group's numbers have a new meaning. The water marks cannot tell, since they also fall when the newest
 * articles are cancelled. `reach` is how many of the newest articles to search for ones that have moved.
 */
export async function isRenumbered(group: Group, marks: WaterMarks, cursor: Cursor, reach: number): Promise<boolean> {
  const newest = cursor.anchors.at(-1);
  if (!newest) return false;
  const holds = await anchorsHold(group, marks, cursor.anchors);
  if (holds !== undefined) return !holds;
  // No anchor is left. That is plain expiry only if all articles lie above them, and none is one of them.
  if (countOf(await findNewest(group, marks, newest[0] + 1, 1)) > 0) return true;
  const digests = new Set(cursor.anchors.map(([, digest]) => digest));
  for (const part of partsOf(await findNewest(group, marks, Infinity, reach), BATCH_SIZE)) {
    const { entries } = await fetchOverviews(group, boundsOf(part), part);
    if (entries.some(({ overview }) => digests.has(digestOf(overview.messageId)))) return true;
  }
  return false;
}

/** Whether the newest anchors that still exist have their Message-IDs. Undefined when none exists. */
export async function anchorsHold(
  group: Group,
  { low, high }: WaterMarks,
  anchors: readonly Anchor[],
): Promise<boolean | undefined> {
  const digests = new Map(anchors);
  const unasked = [...digests.keys()].filter((number) => number >= low && number <= high);
  while (unasked.length > 0) {
    const range = takeNewest(unasked);
    const { entries } = await fetchOverviews(group, boundsOf(range), range);
    const found = entries.filter(({ number }) => digests.has(number));
    if (found.length > 0) {
      return found.every(({ number, overview }) => digests.get(number) === digestOf(overview.messageId));
    }
  }
  return undefined;
}

function takeNewest(numbers: number[]): Range {
  const top = numbers.at(-1) ?? 0;
  const near = numbers.findIndex((number) => top - number < NEAR);
  return fromNumbers(numbers.splice(Math.max(near, numbers.length - RECENT_ANCHORS)));
}

/** Keeps what `find`, which gets no cursor, needs to make a key. */
export function noteNumbering(notes: Notes, group: string, { epoch, anchors }: Numbering): void {
  const note = JSON.stringify({ epoch, anchors });
  if (notes.get(`numbering ${group}`) !== note) notes.set(`numbering ${group}`, note);
}

export function notedNumbering(notes: Notes, group: string): Numbering {
  const note = notes.get(`numbering ${group}`);
  return note === undefined ? { epoch: 0, anchors: [] } : (JSON.parse(note) as Numbering);
}

/** Tells the next sync that a number of this epoch was seen to hold another message. */
export function noteMismatch(notes: Notes, group: string, epoch: number): void {
  if (epoch >= notedNumbering(notes, group).epoch) notes.set(`mismatch ${group}`, String(epoch));
}

export function hasMismatch(notes: Notes, group: string, epoch: number): boolean {
  return notes.get(`mismatch ${group}`) === String(epoch);
}
