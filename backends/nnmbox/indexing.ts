import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { findBody } from "../../formats/head.ts";
import { isFolderData } from "../../formats/mbox/message.ts";
import { splitMbox, startOfMbox, whatFollows, type ByteSource } from "../../formats/mbox/split.ts";
import { BATCH } from "../local/batch-size.ts";
import { withFileSource } from "../local/file-source.ts";
import { saveState, type Files, type IndexState } from "./index-state.ts";
import { appendRecords, hasPlace, readRecords, recordsWithHashes, type IndexRecord } from "./records.ts";
import { loadMessage, WINDOW_BYTES, type StoredMessage } from "./stored-message.ts";

/** How many messages are read again to tell an append from a rewrite. Most rewrites move the last one, which is among them. */
const SAMPLES = 16;
const SAMPLE_BYTES = 256 * 1024;
const SLICE_RECORDS = 4 * BATCH.articles;

/** Whether another program may still be writing: it holds the lock, has just written, or has long been quiet. */
export type Writer = "locked" | "recent" | "none";

/** Whether the messages in the index are, as far as a sample shows, still in their places and still whole. */
export function indexHolds(files: Files, state: IndexState): boolean {
  return withFileSource(files.mbox, 0, (source) => {
    if (!hasPlace(files.records, state.place)) return false;
    if (state.end > source.size || (state.end > 0 && whatFollows(source, state.end).kind === "text")) return false;
    const last = state.place.records - 1;
    const positions = Array.from({ length: last < 0 ? 0 : SAMPLES }, (_, n) => Math.round((last * n) / (SAMPLES - 1)));
    return [...new Set(positions)].every((position) => {
      const [record] = readRecords(files.records, position, 1);
      if (!record) return false;
      if (position < last && record.length > SAMPLE_BYTES) return true;
      const { hash, filings } = loadMessage(source, record);
      return hash === record.hash && filings.get(state.groups[record.group]?.name ?? "") === record.number;
    });
  });
}

/** Adds the next stretch of the mbox to the index. */
export function indexMore(files: Files, former: IndexState, writer: Writer): IndexState {
  const state = structuredClone(former);
  const records = withFileSource(files.mbox, WINDOW_BYTES, (source) => readSlice(source, state, writer));
  mkdirSync(dirname(files.records), { recursive: true, mode: 0o700 });
  countCopies(files, state, records);
  state.place = appendRecords(files.records, state.place, records);
  state.familiar ||= state.rest !== "unread";
  saveState(files, state);
  return state;
}

function readSlice(source: ByteSource, state: IndexState, writer: Writer): IndexRecord[] {
  const start = state.end === 0 ? startOfMbox(source) : whatFollows(source, state.end).at;
  const records: IndexRecord[] = [];
  const positions = new Map(state.groups.map(({ name }, position) => [name, position]));
  let stop: IndexState["rest"] | undefined;
  for (const { offset, length, finished } of splitMbox(source, start)) {
    const message = loadMessage(source, { offset, length });
    if (!finished && mustWait(message, state, writer)) {
      stop = "unfinished";
      break;
    }
    if (!finished) state.raggedHash = message.hash;
    for (const [name, number] of isFolderData(message.head) ? [] : message.filings) {
      const group = positions.get(name) ?? state.groups.length;
      positions.set(name, group);
      state.groups[group] = { name, articles: (state.groups[group]?.articles ?? 0) + 1 };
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

function countCopies(files: Files, state: IndexState, records: IndexRecord[]): void {
  if (records.length === 0) return;
  const counts = new Map<string, number>();
  const hashes = new Set(records.map(({ hash }) => hash));
  for (const { group, hash, copy } of recordsWithHashes(files.records, state.place.records, hashes)) {
    counts.set(`${group} ${hash}`, copy + 1);
  }
  for (const record of records) {
    record.copy = counts.get(`${record.group} ${record.hash}`) ?? 0;
    counts.set(`${record.group} ${record.hash}`, record.copy + 1);
  }
}
