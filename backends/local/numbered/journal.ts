import { createJournal, replayJournal, type JournalPlace } from "../folders/journal-file.ts";

export interface Entry {
  identity: string;
  /** The start of the content's hash, or `UNLISTED`. */
  content: string;
  /** The file's stamp, or the empty string if it was too new to trust. */
  stamp: string;
}

/** Stands for the content of an article that the daemon knows, and that the open listing has yet to name. */
export const UNLISTED = "";

export function printEntry(number: number, { identity, content, stamp }: Entry): string {
  return `${number} ${identity} ${content} ${stamp}\n`;
}

export function printRemoval(number: number): string {
  return `${number}\n`;
}

/** What the journal held at a place, and how many lines it took to say so. Null when it is lost or damaged. */
export function readJournal(
  folder: string,
  place: JournalPlace,
): { entries: Map<number, Entry>; lines: number } | null {
  const entries = new Map<number, Entry>();
  const lines = replayJournal(folder, place, (line) => {
    const [number, identity, content = "", stamp = ""] = line.split(" ");
    if (identity === undefined) entries.delete(Number(number));
    else entries.set(Number(number), { identity, content, stamp });
  });
  return lines === null ? null : { entries, lines };
}

export function startJournal(folder: string, entries: Map<number, Entry>, kept: JournalPlace | null): JournalPlace {
  return createJournal(folder, Array.from(entries, ([number, entry]) => printEntry(number, entry)).join(""), kept);
}
