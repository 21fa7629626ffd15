// Changes to messages that are in a mailbox. Each is checked against the file before it is touched.
import type { ByteSource } from "../../../formats/byte-source.ts";
import { decodeHeaderBytes } from "../../../formats/head.ts";
import { limits } from "../../../formats/limits.ts";
import { placeForFiling, printFiling, type Filing } from "../../../formats/mbox/filing.ts";
import { fieldPattern } from "../../../formats/mbox/storable.ts";
import type { Incoming } from "../../backend.ts";
import type { Files, IndexState } from "./index-state.ts";
import { writableLayout } from "./layouts.ts";
import { hashOfKey, hasPlace, keyOf, kinOf, readRecords, recordsWithHashes, type IndexRecord } from "./records.ts";
import { rewrite, type Splice } from "./rewrite.ts";
import { loadWhole } from "./stored-message.ts";

const PAGE_RECORDS = 4096;
const FILING_FIELD = fieldPattern("x-gnus-newsgroup");

export interface Replacement {
  message: Incoming;
  filing: Filing;
  now: number;
}

/** The records that have these keys in a group, and the keys of those among them that leave a twin behind. */
export function findRecords(
  files: Files,
  state: IndexState,
  group: string,
  keys: string[],
): { records: IndexRecord[]; twinned: string[] } | "stale" {
  if (!hasPlace(files.records, state.place)) return "stale";
  const wanted = new Set(keys);
  const alike = [...recordsWithHashes(files.records, state.place.records, new Set(keys.map(hashOfKey)))];
  const isWanted = (record: IndexRecord): boolean =>
    state.groups[record.group]?.name === group && wanted.has(keyOf(record));
  const staying = new Set(alike.filter((record) => !isWanted(record)).map(kinOf));
  const records = alike.filter(isWanted);
  return { records, twinned: records.filter((record) => staying.has(kinOf(record))).map(keyOf) };
}

/** Takes messages out of a group. A `replacement` goes where the message was, or with a new number at the end. */
export function removeRecords(
  files: Files,
  state: IndexState,
  group: string,
  records: Iterable<IndexRecord>,
  replacement?: Replacement,
): "stale" | undefined {
  const layout = writableLayout(files.format);
  const entry = replacement
    ? layout.print(replacement.message.raw, replacement.message.marks, replacement.filing, replacement.now)
    : Buffer.alloc(0);
  return rewrite(files.mailbox, state.seen.stamp, function* (source): Generator<Splice | "stale", void, void> {
    const fileEnd = layout.end(source) ?? source.size;
    let lastCut = -1;
    for (const record of records) {
      const filings = loadWhole(source, files, record, record.hash)?.filings;
      if (filings?.get(group) !== record.number) return yield "stale";
      const { start, end } = layout.entry(source, record);
      // A crosspost stays for its other groups.
      const from = filings.size > 1 ? end : start;
      if (filings.size > 1) yield* refilings(source, files, record, group, null);
      if (from === end && !replacement) continue;
      const goesLast = replacement !== undefined && record.number === 0 && end < fileEnd;
      const joint = from === lastCut ? "" : layout.joint(source, from);
      yield { start: from, end, text: goesLast ? joint : Buffer.concat([Buffer.from(joint), entry]) };
      if (goesLast)
        yield {
          start: fileEnd,
          end: source.size,
          text: Buffer.concat([Buffer.from(layout.joint(source, fileEnd)), entry]),
        };
      lastCut = end;
    }
  });
}

/**
 * Gives all of a group's messages to `target`, or removes them. Gnus's nnmbox wants numbers to rise through the file,
 * so a message without one gets the next, and any whose own number is then taken moves up.
 */
export function refileGroup(
  files: Files,
  state: IndexState,
  group: string,
  target: { name: string; now: number } | null,
): "stale" | undefined {
  if (!hasPlace(files.records, state.place)) return "stale";
  const records = recordsOf(files, state, group);
  if (!target) return removeRecords(files, state, group, records);
  const layout = writableLayout(files.format);
  return rewrite(files.mailbox, state.seen.stamp, function* (source): Generator<Splice | "stale", void, void> {
    let [high, lastGiven] = [0, 0];
    for (const record of records) {
      if (loadWhole(source, files, record, record.hash)?.filings.get(group) !== record.number) return yield "stale";
      const number = record.number > lastGiven ? record.number : (lastGiven = high + 1);
      high = Math.max(high, number);
      if (record.number > 0) {
        yield* refilings(source, files, record, group, `${target.name}:${number}`);
        continue;
      }
      const headers = headersOf(source, files, record);
      const start = headers.start + placeForFiling(headers.text);
      const filing = { header: "X-Gnus-Newsgroup", group: target.name, number } as const;
      yield { start, end: start, text: printFiling(filing, target.now, layout.quotesUnfiled) };
    }
  });
}

function* recordsOf(files: Files, { place, groups }: IndexState, group: string): Generator<IndexRecord> {
  for (let first = 0; first < place.records; first += PAGE_RECORDS) {
    const page = readRecords(files.records, first, Math.min(PAGE_RECORDS, place.records - first));
    yield* page.filter((record) => groups[record.group]?.name === group);
  }
}

/** Splices that make the headers which file a message in `group` say `target`, as GROUP:NUMBER, instead, or that remove them. */
function* refilings(
  source: ByteSource,
  files: Files,
  record: IndexRecord,
  group: string,
  target: string | null,
): Generator<Splice> {
  const { start, text } = headersOf(source, files, record);
  for (const { 0: field, index } of text.matchAll(FILING_FIELD)) {
    const [, before = "", place = "", name = ""] = /^([^:]*:\s*)((.+?):[1-9]\d{0,13})\s/.exec(field) ?? [];
    if (decodeHeaderBytes(name) !== group) continue;
    const at = start + index;
    if (target === null) yield { start: at, end: at + field.length, text: "" };
    else yield { start: at + before.length, end: at + before.length + place.length, text: target };
  }
}

function headersOf(
  source: ByteSource,
  { format }: Files,
  { offset, length }: IndexRecord,
): { start: number; text: string } {
  const stored = source.read(offset, Math.min(length, 2 * limits.headBytes));
  const { start, end } = writableLayout(format).headers(stored);
  return { start: offset + start, text: stored.toString("latin1", start, end) };
}
