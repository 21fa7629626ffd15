import { statSync, type Stats } from "node:fs";
import { join } from "node:path";
import type { Marked } from "../backend.ts";
import { contentHash } from "../local/content-hash.ts";
import { unreadable } from "../local/file-error.ts";
import { attempt } from "../local/folders/attempt.ts";
import { createJournal, extendJournal, isBloated, type JournalPlace } from "../local/folders/journal-file.ts";
import { fileStamp, readMessageFile } from "../local/folders/message-file.ts";
import { deliveryTime, keyOf, marksOf, stemOf } from "./file-names.ts";
import { entryOf, printLine, readJournal, type Entry } from "./journal.ts";
import { byStem, listMessages, type Listing } from "./listing.ts";

/** How many renamed files one plan takes on. */
const MOST_MARKED = 10_000;

/** How to bring the daemon up to date with a maildir. */
export interface Plan {
  /** With `marked` and `gone` recorded. */
  journal: JournalPlace;
  startsListing: boolean;
  marked: Marked[];
  gone: string[];
  /** The files to read, in order of arrival. */
  wanted: string[];
  /** Nothing can have been missed. */
  steady: boolean;
  /** There was more to do than one plan takes on. */
  cutShort: boolean;
}

type Entries = Map<string, Entry>;

interface Comparison {
  /** Known articles that were renamed, each by its present file. */
  renamed: Entries;
  /** Files of the journal that no longer hold its article, as far as the listing tells. */
  left: Set<string>;
  /** New files, each with its time of arrival. */
  arrived: Map<string, number>;
  cutShort: boolean;
}

/** Compares a maildir with its journal. `lost` says that the daemon holds articles, though `place` is null. */
export function planSync(maildir: string, journals: string, place: JournalPlace | null, lost: boolean): Plan {
  const { files, steady } = listOrFail(maildir);
  const journal = place && readJournal(journals, place);
  const known: Entries = journal?.entries ?? new Map<string, Entry>();
  const { renamed, left, arrived, cutShort } = compare(maildir, files, known);
  const renamedKeys = new Set(Array.from(renamed.values(), ({ key }) => key));
  // A file that is merely not listed may be under a name that the listing missed.
  const dropped = [...known].filter(
    ([file, { key }]) => left.has(file) && (renamedKeys.has(key) || (!cutShort && (steady || arrived.has(file)))),
  );
  const lostKeys = new Set(dropped.map(([, { key }]) => key).filter((key) => !renamedKeys.has(key)));
  for (const [file] of dropped) known.delete(file);
  for (const [file, entry] of renamed) known.set(file, entry);
  // While a program moves a message by a link and an unlink, two files hold it.
  for (const [file, entry] of known) if (lostKeys.delete(entry.key)) renamed.set(file, entry);

  const news = dropped.map(([file]) => printLine(file)).join("") + printEntries(renamed);
  const reusable = place && journal && !isBloated(journal.lines, known.size);
  return {
    journal: reusable ? extendJournal(journals, place, news) : createJournal(journals, printEntries(known), place),
    startsListing: lost || (place !== null && !journal),
    marked: Array.from(renamed, ([file, { key }]) => ({ key, marks: marksOf(file), locator: file })),
    gone: [...lostKeys],
    wanted: cutShort ? [] : inOrderOfArrival(arrived),
    steady: steady && !cutShort,
    cutShort,
  };
}

function listOrFail(maildir: string): Listing {
  try {
    return listMessages(maildir);
  } catch (error) {
    throw unreadable(`the maildir ${maildir}`, error);
  }
}

function compare(maildir: string, files: string[], known: Entries): Comparison {
  const found: Comparison = { renamed: new Map(), left: new Set(known.keys()), arrived: new Map(), cutShort: false };
  let stems: Map<string, string[]> | undefined;
  for (const file of files) {
    const stats = attempt(() => statSync(join(maildir, file)));
    const old = known.get(file);
    if (stats && old?.touched === stats.ctimeMs && old.stamp === fileStamp(stats)) {
      found.left.delete(file);
      continue;
    }
    found.cutShort = found.renamed.size === MOST_MARKED;
    if (found.cutShort) break;
    const namesakes = (stems ??= byStem(known.keys())).get(stemOf(file)) ?? [];
    const entries = namesakes.flatMap((name) => known.get(name) ?? []);
    const key = stats && entries.length > 0 ? presentKey(maildir, file, stats, entries) : undefined;
    if (stats && key && entries.some((entry) => entry.key === key)) found.renamed.set(file, entryOf(key, stats));
    else found.arrived.set(file, deliveryTime(file) ?? (stats?.mtimeMs ?? 0) * 1000);
    // A file that cannot be read may still hold the article.
    if (key === undefined) for (const name of namesakes) found.left.delete(name);
  }
  return found;
}

function presentKey(maildir: string, file: string, stats: Stats, namesakes: Entry[]): string | undefined {
  const untouched = namesakes.find(({ stamp }) => stamp === fileStamp(stats));
  return untouched?.key ?? attempt(() => keyOf(file, contentHash(readMessageFile(join(maildir, file)).message)));
}

/** Within one second, names often differ by a counter. */
function inOrderOfArrival(arrived: Map<string, number>): string[] {
  const { compare: byName } = new Intl.Collator("en", { numeric: true });
  const nameOf = (file: string): string => file.slice(file.indexOf("/"));
  return [...arrived]
    .sort(([a, first], [b, second]) => first - second || byName(nameOf(a), nameOf(b)))
    .map(([file]) => file);
}

function printEntries(entries: Entries): string {
  return Array.from(entries, ([file, entry]) => printLine(file, entry)).join("");
}
