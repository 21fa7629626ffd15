import type { ByteSource, Extent } from "../../../formats/byte-source.ts";
import { excerpt } from "../../../formats/errors.ts";
import { header } from "../../../formats/head.ts";
import { parseOverview } from "../../../formats/overview.ts";
import type { ArticleRef, SourceArticle } from "../../backend.ts";
import { BATCH } from "../batch-size.ts";
import { TOO_LARGE } from "../file-error.ts";
import { withFileSource } from "../file-source.ts";
import type { Files, IndexState } from "./index-state.ts";
import { hashOfKey, hasPlace, keyOf, readRecords, recordsWithHashes, type IndexPlace } from "./records.ts";
import { loadMessage, loadWhole, WINDOW_BYTES } from "./stored-message.ts";

const PAGE_RECORDS = 8 * BATCH.articles;

export interface Page {
  /** The index does not hold the place that was given, so the page starts from the top. */
  restarted: boolean;
  place: IndexPlace;
  articles: SourceArticle[];
  problems: string[];
}

/** A group's next articles after a place. Null when the mailbox is not as the index says. */
export function readPage(files: Files, state: IndexState, group: string, from: IndexPlace): Page | null {
  const restarted = from.records > state.place.records || !hasPlace(files.records, from);
  const page: Page = { restarted, place: restarted ? { records: 0, crc: 0 } : from, articles: [], problems: [] };
  const count = Math.min(PAGE_RECORDS, state.place.records - page.place.records);
  if (count === 0) return page;
  if (!hasPlace(files.records, state.place)) return null;
  const records = readRecords(files.records, page.place.records, count);
  // Reading ahead only pays when the group's messages lie side by side.
  return withFileSource(files.mailbox, state.groups.length > 4 ? 0 : WINDOW_BYTES, (source) => {
    let bytesRead = 0;
    for (const record of records) {
      if (page.articles.length >= BATCH.articles || bytesRead > BATCH.bytes) break;
      page.place = record.after;
      if (state.groups[record.group]?.name !== group) continue;
      const { bytes, head, hash, filings, marks } = loadMessage(source, files, record);
      if (hash !== record.hash) return null;
      if (!bytes) {
        const which = `${excerpt(header(head, "subject"))} at byte ${record.offset} of ${files.mailbox}`;
        page.problems.push(`Cannot read the message ${which}: ${TOO_LARGE}`);
        continue;
      }
      bytesRead += bytes.length;
      page.articles.push({
        key: keyOf(record),
        locator: `${record.offset}+${record.length}`,
        overview: parseOverview(bytes),
        digest: hash,
        ...(marks.length > 0 && { marks }),
        ...(record.number > 0 && { number: record.number }),
        ...(filings.size > 1 && { crosspost: hash }),
      });
    }
    return page;
  });
}

/** The first of these messages, as many as make a batch. Null for one that is not at its locator, all of it. */
export function readLocated(files: Files, articles: readonly ArticleRef[]): (Uint8Array | null)[] {
  return withFileSource(files.mailbox, 0, (source) => {
    const messages: (Uint8Array | null)[] = [];
    let bytesRead = 0;
    for (const { key, locator } of articles) {
      const [, offset, length] = /^(\d{1,15})\+(\d{1,15})$/.exec(locator ?? "") ?? [];
      const extent = { offset: Number(offset), length: Number(length) };
      messages.push(offset === undefined ? null : readVerified(source, files, key, extent));
      bytesRead += messages.at(-1)?.length ?? 0;
      if (bytesRead > BATCH.bytes / 4) break;
    }
    return messages;
  });
}

/** The message that a key names, from where the index says. "stale" when another is there. */
export function readIndexed(
  files: Files,
  state: IndexState,
  group: string,
  key: string,
): Uint8Array | "absent" | "stale" {
  if (!hasPlace(files.records, state.place)) return "stale";
  const copies = [...recordsWithHashes(files.records, state.place.records, new Set([hashOfKey(key)]))];
  const record = copies.find((copy) => state.groups[copy.group]?.name === group && keyOf(copy) === key) ?? copies[0];
  if (!record) return "absent";
  return withFileSource(files.mailbox, 0, (source) => readVerified(source, files, key, record)) ?? "stale";
}

function readVerified(source: ByteSource, files: Files, key: string, extent: Extent): Uint8Array | null {
  const bytes = loadWhole(source, files, extent, hashOfKey(key))?.bytes;
  // A small Buffer is a view of a pool, all of which would be cloned with it.
  return bytes ? new Uint8Array(bytes) : null;
}
