import { statSync, type Dirent } from "node:fs";
import { join } from "node:path";
import { unreadable } from "../file-error.ts";
import { attempt } from "../folders/attempt.ts";
import { entriesOf } from "../folders/entries.ts";
import { extendJournal, isBloated, journalBytes, type JournalPlace } from "../folders/journal-file.ts";
import { fileStamp } from "../folders/message-file.ts";
import { keyOf, numberOf, withArticleFile } from "./article-files.ts";
import { Entries, indexIn, printEntry, startJournal, UNLISTED, type Entry } from "./journal.ts";
import { describeArticle } from "./read-articles.ts";

/** How to bring the daemon up to date with a folder. */
export interface Plan {
  journal: JournalPlace;
  startsListing: boolean;
  renumbered: boolean;
  /** The articles to read, in ascending order. */
  wanted: number[];
  /** Those of them that the daemon knows. If one has changed hands by the time it is read, the plan is out of date. */
  edited: Map<number, string>;
  /** Those of them that a listing must name before it ends, or the daemon would drop their marks. */
  owed: number[];
  removed: number[];
  /** Their keys, but for those that a listing deals with: such an article may live on under a new key. */
  gone: string[];
}

/** Compares a folder with its journal. `lost` says that the daemon holds articles, though `place` is null. */
export function planSync(folder: string, journals: string, place: JournalPlace | null, lost: boolean): Plan {
  const present = listNumbers(folder);
  const journal = place && journalBytes(journals, place);
  const known = new Entries(journal ?? undefined);
  const { added, removed, edited, touched, replaced, unsure, unlisted } = compare(folder, present, known);
  const move = findMove(folder, known, [...added, ...replaced, ...unsure], [...removed, ...replaced]);
  const startsListing = lost || (place !== null && !journal) || replaced.length > 0 || move !== undefined;
  if (startsListing) known.unlistAll();

  const owed = startsListing ? present.filter((number) => indexIn(added, number) === undefined) : unlisted;
  const size = present.length - added.length + removed.length;
  const reusable = place && journal && !startsListing && !isBloated(known.lines, size);
  return {
    journal: reusable ? extendJournal(journals, place, touched.join("")) : startJournal(journals, known, place),
    startsListing,
    renumbered: move === "down",
    wanted: startsListing ? present : [...added, ...edited.keys(), ...owed].sort((a, b) => a - b),
    edited: startsListing ? new Map<number, string>() : edited,
    owed,
    removed,
    gone: removed.flatMap((number) => {
      const entry = known.get(number);
      return entry && entry.content !== UNLISTED ? [keyOf(number, entry.identity)] : [];
    }),
  };
}

export function listNumbers(folder: string): number[] {
  const numbers: number[] = [];
  try {
    for (const entry of entriesOf(folder)) {
      const number = numberOf(entry.name);
      if (number !== undefined && mayBeArticle(folder, entry)) numbers.push(number);
    }
  } catch (error) {
    throw unreadable(`the folder ${folder}`, error);
  }
  // An article can be there both plain and compressed.
  return numbers.sort((a, b) => a - b).filter((number, index) => number !== numbers[index - 1]);
}

/** A link that cannot be followed counts, so that it is reported instead of being taken for removed. */
function mayBeArticle(folder: string, entry: Dirent): boolean {
  if (!entry.isSymbolicLink()) return entry.isFile();
  return attempt(() => statSync(join(folder, entry.name)).isFile()) ?? true;
}

function compare(folder: string, present: number[], known: Entries) {
  const [added, replaced, touched]: [number[], number[], string[]] = [[], [], []];
  /** Changed files that an open listing has yet to name. They may hold a message that it has named elsewhere. */
  const unsure: number[] = [];
  const unlisted: number[] = [];
  const edited = new Map<number, string>();
  for (const number of present) {
    const old = known.get(number);
    if (!old) added.push(number);
    else if (old.content === UNLISTED) unlisted.push(number);
    if (!old || old.stamp === stampOfArticle(folder, number)) continue;
    if (old.content === UNLISTED) {
      unsure.push(number);
      continue;
    }
    const entry = entryOf(folder, number);
    if (entry && entry.identity !== old.identity) replaced.push(number);
    else if (entry?.content === old.content) touched.push(printEntry(number, entry));
    else edited.set(number, keyOf(number, old.identity));
  }
  const removed: number[] = [];
  for (const number of known.numbers()) if (indexIn(present, number) === undefined) removed.push(number);
  return { added, replaced, unsure, unlisted, touched, edited, removed };
}

/** Whether a known message has turned up under another number: a lower one in a compaction, a higher in a respool. */
function findMove(folder: string, known: Entries, arrived: number[], left: number[]): "down" | "up" | undefined {
  if (arrived.length === 0) return undefined;
  let high = 0;
  for (const [number, { content }] of known) if (content !== UNLISTED) high = Math.max(high, number);
  const leavers = new Set(left.map((number) => known.get(number)?.identity));
  let numbers: Map<number, number> | undefined;
  for (const number of arrived.sort((a, b) => a - b)) {
    if (number > high && leavers.size === 0) break;
    const identity = entryOf(folder, number)?.identity ?? "";
    const former = (numbers ??= numbersByIdentity(known)).get(Number.parseInt(identity, 16));
    // Gnus writes the new file before it deletes the old, so a move down may still have both.
    if (former !== undefined && number < former) return "down";
    if (former !== undefined && leavers.has(identity)) return "up";
  }
  return undefined;
}

/** An identity is twelve hex digits, and takes less room as a number. */
function numbersByIdentity(known: Entries): Map<number, number> {
  const numbers = new Map<number, number>();
  for (const [number, { identity, content }] of known)
    if (content !== UNLISTED) numbers.set(Number.parseInt(identity, 16), number);
  return numbers;
}

function stampOfArticle(folder: string, number: number): string | undefined {
  return attempt(() => withArticleFile(folder, number, (file) => fileStamp(statSync(file))));
}

function entryOf(folder: string, number: number): Entry | undefined {
  return attempt(() => describeArticle(folder, number).entry);
}
