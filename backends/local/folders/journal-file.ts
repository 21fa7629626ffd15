import { createHash, randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { attempt } from "./attempt.ts";
import type { JournalPlace } from "./cursor.ts";

// A journal records which files the daemon has been told of, a line for each change. A cursor holds a place in it,
// so lines from a batch that was never stored do not count. Losing the journal only costs a listing.

export type { JournalPlace };

/** The folder for a group's journals. */
export function journalsOf(directory: string, group: string): string {
  return join(directory, createHash("sha256").update(group).digest("hex").slice(0, 24));
}

/** A journal up to a place. Null when it is lost or damaged. */
export function journalBytes(folder: string, place: JournalPlace): Buffer | null {
  const bytes = attempt(() => readFileSync(join(folder, place.file)).subarray(0, place.length));
  return bytes?.length === place.length && crc32(bytes) === place.crc ? bytes : null;
}

/** Gives `take` each line with its offset, and counts them. */
export function replayJournal(bytes: Buffer, take: (line: string, start: number) => void): number {
  let lines = 0;
  for (let start = 0; start < bytes.length; lines++) {
    const end = bytes.indexOf(0x0a, start);
    take(bytes.toString("utf8", start, end), start);
    start = end + 1;
  }
  return lines;
}

/** Whether a journal has so many outdated lines that a new one should be started. */
export function isBloated(lines: number, entries: number): boolean {
  return lines >= 2 * entries + 1000;
}

/** Starts a new journal. The one that the daemon's cursor names is kept, since the next cursor may never be stored. */
export function createJournal(folder: string, text: string, kept: JournalPlace | null): JournalPlace {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const file of readdirSync(folder)) if (file !== kept?.file) rmSync(join(folder, file), { force: true });
  const file = randomUUID();
  writeFileSync(join(folder, file), text, { mode: 0o600 });
  return { file, length: Buffer.byteLength(text), crc: crc32(text) };
}

export function extendJournal(folder: string, place: JournalPlace, text: string): JournalPlace {
  if (text === "") return place;
  truncateSync(join(folder, place.file), place.length);
  appendFileSync(join(folder, place.file), text);
  return { file: place.file, length: place.length + Buffer.byteLength(text), crc: crc32(text, place.crc) };
}
