import { randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { z } from "zod";

/**
 * A journal records which files the daemon has been told of, a line for each change. A cursor holds a place in it,
 * so lines from a batch that was never stored do not count. Losing the journal only costs a listing.
 */
export const JournalPlace = z.object({ file: z.uuid(), length: z.number(), crc: z.number() });
export type JournalPlace = z.infer<typeof JournalPlace>;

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
  let bytes: Buffer;
  try {
    bytes = readFileSync(join(folder, place.file)).subarray(0, place.length);
  } catch {
    return null;
  }
  if (bytes.length !== place.length || crc32(bytes) !== place.crc) return null;
  const entries = new Map<number, Entry>();
  let lines = 0;
  for (let start = 0; start < bytes.length; lines++) {
    const end = bytes.indexOf(0x0a, start);
    const [number, identity, content = "", stamp = ""] = bytes.toString("latin1", start, end).split(" ");
    if (identity === undefined) entries.delete(Number(number));
    else entries.set(Number(number), { identity, content, stamp });
    start = end + 1;
  }
  return { entries, lines };
}

/** Starts a new journal. The one that the daemon's cursor names is kept, since the next cursor may never be stored. */
export function startJournal(folder: string, entries: Map<number, Entry>, kept: JournalPlace | null): JournalPlace {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const file of readdirSync(folder)) if (file !== kept?.file) rmSync(join(folder, file), { force: true });
  const text = Array.from(entries, ([number, entry]) => printEntry(number, entry)).join("");
  const file = randomUUID();
  writeFileSync(join(folder, file), text, { mode: 0o600 });
  return { file, length: text.length, crc: crc32(text) };
}

export function extendJournal(folder: string, place: JournalPlace, text: string): JournalPlace {
  if (text === "") return place;
  truncateSync(join(folder, place.file), place.length);
  appendFileSync(join(folder, place.file), text);
  return { file: place.file, length: place.length + text.length, crc: crc32(text, place.crc) };
}
