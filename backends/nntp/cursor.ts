import { createHash } from "node:crypto";
import { parseXref, type NovEntry } from "../../formats/nov.ts";
import { fromNumbers, parseRange, printRange, union, type Range } from "../../formats/ranges.ts";
import type { Overview, SourceArticle } from "../backend.ts";

/** An article's number and the digest of its Message-ID. While they go together, the numbering holds. */
export type Anchor = readonly [number: number, digest: string];

/** What the daemon has been told of a group. Stored as JSON. */
export interface Cursor {
  /** Counts the renumberings. It is part of every key. */
  epoch: number;
  /** The articles that were given, and not since reported expired. */
  known: Range;
  /** The numbers from `floor` to `high` have been looked at. */
  floor: number;
  high: number;
  /** In order of number: the newest articles that were given, and ever fewer of the older ones. */
  anchors: readonly Anchor[];
  /** A listing is under way. */
  listing: boolean;
  /** When all of `known` was last checked, and by how much the server's count then exceeded it. */
  audit: { at: number; surplus: number } | null;
}

export const RECENT_ANCHORS = 20;

export function emptyCursor(epoch = 0): Cursor {
  return { epoch, known: [], floor: 1, high: 0, anchors: [], listing: false, audit: null };
}

export function parseCursor(text: string | null): Cursor {
  if (text === null) return emptyCursor();
  const stored = JSON.parse(text) as Omit<Cursor, "known"> & { known: string };
  return { ...stored, known: parseRange(stored.known) };
}

export function printCursor(cursor: Cursor): string {
  return JSON.stringify({ ...cursor, known: printRange(cursor.known) });
}

export function withEntries(cursor: Cursor, entries: readonly NovEntry[]): Cursor {
  const ids = new Map(entries.map(({ number, overview }) => [number, overview.messageId]));
  const digests = new Map(cursor.anchors);
  const anchors = thin([...new Set([...digests.keys(), ...ids.keys()])].sort((a, b) => a - b)).map((number): Anchor => {
    const id = ids.get(number);
    return [number, id === undefined ? (digests.get(number) ?? "") : digestOf(id)];
  });
  return { ...cursor, anchors, known: union(cursor.known, fromNumbers(ids.keys())) };
}

/** Keeps the newest numbers, and one more for each doubling of the distance from them. */
function thin(numbers: number[]): number[] {
  const top = numbers.at(-1) ?? 0;
  const scale = (number = -Infinity): number => Math.floor(Math.log2(top - number));
  const recent = numbers.length - RECENT_ANCHORS;
  return numbers.filter((number, index) => index >= recent || scale(number) !== scale(numbers[index - 1]));
}

export function digestOf(messageId: string): string {
  return createHash("sha256").update(messageId).digest("base64url").slice(0, 10);
}

export function keyOf(epoch: number, number: number): string {
  return `${epoch}:${number}`;
}

export function parseKey(key: string): { epoch: number; number: number } | undefined {
  const [, epoch, number] = /^(\d+):(\d+)$/.exec(key) ?? [];
  return number === undefined ? undefined : { epoch: Number(epoch), number: Number(number) };
}

export function articleOf(epoch: number, { number, overview }: NovEntry): SourceArticle {
  const article = { key: keyOf(epoch, number), number, overview };
  return mayBeCrossposted(overview) ? { ...article, crosspost: overview.messageId } : article;
}

function mayBeCrossposted({ extra: { xref = "", newsgroups } }: Overview): boolean {
  const { size } = parseXref(xref);
  return size > 1 || (newsgroups?.includes(",") ?? size === 0);
}
