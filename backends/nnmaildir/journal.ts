import type { Stats } from "node:fs";
import { journalBytes, replayJournal, type JournalPlace } from "../local/folders/journal-file.ts";
import { fileStamp } from "../local/folders/message-file.ts";

export interface Entry {
  key: string;
  /** Changes with the content, but not with the name. */
  stamp: string;
  /** Changes with the name, so it tells of a flag that was set here and cleared elsewhere between two syncs. */
  touched: number;
}

export function entryOf(key: string, stats: Stats): Entry {
  return { key, stamp: fileStamp(stats), touched: stats.ctimeMs };
}

/** Without an entry, the line says that the file has gone. */
export function printLine(file: string, entry?: Entry): string {
  return `${JSON.stringify(entry ? [file, entry.key, entry.stamp, entry.touched] : [file])}\n`;
}

export function readJournal(
  folder: string,
  place: JournalPlace,
): { entries: Map<string, Entry>; lines: number } | null {
  const bytes = journalBytes(folder, place);
  if (!bytes) return null;
  const entries = new Map<string, Entry>();
  const lines = replayJournal(bytes, (line) => {
    const parsed: unknown = JSON.parse(line);
    const fields: unknown[] = Array.isArray(parsed) ? parsed : [];
    const [file, key, stamp, touched] = fields;
    if (typeof key !== "string") entries.delete(String(file));
    else entries.set(String(file), { key, stamp: String(stamp), touched: Number(touched) });
  });
  return { entries, lines };
}
