import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import type { ByteSource, Sequel } from "../../../formats/byte-source.ts";
import { findBody } from "../../../formats/head.ts";
import { isFolderData } from "../../../formats/mbox/message.ts";
import { BATCH } from "../batch-size.ts";
import { withFileSource } from "../file-source.ts";
import { saveState, type Files, type IndexState } from "./index-state.ts";
import { LAYOUTS } from "./layouts.ts";
import { appendRecords, hasPlace, keyOf, kinOf, readRecords, recordsWithHashes, type IndexRecord } from "./records.ts";
import { loadMessage, WINDOW_BYTES, type StoredMessage } from "./stored-message.ts";

/** How many messages are read again to tell an append from a rewrite. Most rewrites move the last one, which is among them. */
const SAMPLES = 16;
const SAMPLE_BYTES = 256 * 1024;
const SLICE_RECORDS = 4 * BATCH.articles;

/** Whether another program may still be writing: it holds the lock, has just written, or has long been quiet. */
export type Writer = "locked" | "recent" | "none";

/** Whether the messages in the index are, as far as a sample shows, still in their places and still whole. */
export function indexHolds(files: Files, state: IndexState): boolean {
  return withFileSource(files.mailbox, 0, (source) => {
    if (!hasPlace(files.records, state.place)) return false;
    if (state.end > source.size || sequelOf(source, files, state).kind === "text") return false;
    const last = state.place.records - 1;
    const positions = Array.from({ length: last < 0 ? 0 : SAMPLES }, (_, n) => Math.round((last * n) / (SAMPLES - 1)));
    return [...new Set(positions)].every((position) => {
      const [record] = readRecords(files.records, position, 1);
      if (!record) return false;
      if (position < last && record.length > SAMPLE_BYTES) return true;
      const { hash, filings } = loadMessage(source, files, record);
      return hash === record.hash && filings.get(state.groups[record.group]?.name ?? "") === record.number;
    });
  });
}

/** Adds the next stretch of the mailbox to the index. `retired` holds keys that no message may get, as `GROUP KEY`. */
export function indexMore(files: Files, former: IndexState, writer: Writer, retired: string[]): IndexState {
  const state = structuredClone(former);
  const records = withFileSource(files.mailbox, WINDOW_BYTES, (source) => readSlice(source, files, state, writer));
  mkdirSync(dirname(files.records), { recursive: true, mode: 0o700 });
  countCopies(files, state, records, new Set(retired));
  state.place = appendRecords(files.records, state.place, records);
  state.familiar ||= state.rest !== "unread";
  saveState(files, state);
  return state;
}

/** What comes after the last message in the index. */
export function sequelOf(source: ByteSource, { format }: Files, { end }: IndexState): Sequel {
  if (end > 0) return LAYOUTS[format].after(source, end);
  const at = LAYOUTS[format].start(source);
  return { kind: at < source.size ? "separator" : "end", at };
}

function readSlice(source: ByteSource, files: Files, state: IndexState, writer: Writer): IndexRecord[] {
  const start = sequelOf(source, files, state).at;
  const records: IndexRecord[] = [];
  const positions = new Map(state.groups.map(({ name }, position) => [name, position]));
  let stop: IndexState["rest"] | undefined;
  for (const { offset, length, finished } of LAYOUTS[files.format].split(source, start)) {
    const message = loadMessage(source, files, { offset, length });
    if (!finished && mustWait(message, state, writer)) {
      stop = "unfinished";
      break;
    }
    if (!finished) state.raggedHash = message.hash;
    for (const [name, number] of isFolderData(message.head) ? [] : message.filings) {
      const group = positions.get(name) ?? state.groups.length;
      positions.set(name, group);
      const { articles = 0, high = 0 } = state.groups[group] ?? {};
      state.groups[group] = { name, articles: articles + 1, high: Math.max(high, number) };
      records.push({ offset, length, hash: message.hash, copy: 0, group, number });
    }
    state.end = offset + length;
    if (records.length >= SLICE_RECORDS || state.end - start > BATCH.bytes) {
      stop = "unread";
      break;
    }
  }
  state.rest = stop ?? "nothing";
  return records;
}

/** At first sight, a file that ends raggedly is far more often an archive than a delivery under way. */
function mustWait({ bytes, hash }: StoredMessage, state: IndexState, writer: Writer): boolean {
  if (writer === "none" || hash === state.raggedHash) return false;
  if (writer === "locked" || state.familiar) return true;
  return bytes !== null && findBody(bytes).headEnd === bytes.length;
}

function countCopies(files: Files, state: IndexState, records: IndexRecord[], retired: ReadonlySet<string>): void {
  if (records.length === 0) return;
  const counts = new Map<string, number>();
  const hashes = new Set(records.map(({ hash }) => hash));
  for (const record of recordsWithHashes(files.records, state.place.records, hashes)) {
    counts.set(kinOf(record), record.copy + 1);
  }
  for (const record of records) {
    record.copy = counts.get(kinOf(record)) ?? 0;
    while (retired.has(`${state.groups[record.group]?.name} ${keyOf(record)}`)) record.copy++;
    counts.set(kinOf(record), record.copy + 1);
  }
}
