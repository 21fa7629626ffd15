import { excerpt } from "../../formats/errors.ts";
import { header } from "../../formats/head.ts";
import { whatFollows, type Extent } from "../../formats/mbox/split.ts";
import { parseOverview } from "../../formats/overview.ts";
import type { SourceArticle } from "../backend.ts";
import { BATCH } from "../local/batch-size.ts";
import { TOO_LARGE } from "../local/file-error.ts";
import { withFileSource } from "../local/file-source.ts";
import type { Files, IndexState } from "./index-state.ts";
import { hashOfKey, hasPlace, keyOf, readRecords, recordsWithHashes, type IndexPlace } from "./records.ts";
import { loadMessage, WINDOW_BYTES } from "./stored-message.ts";

const PAGE_RECORDS = 8 * BATCH.articles;

export interface Page {
  /** The index does not hold the place that was given, so the page starts from the top. */
  restarted: boolean;
  place: IndexPlace;
  articles: SourceArticle[];
  problems: string[];
}

/** A group's next articles after a place. Null when the mbox is not as the index says. */
export function readPage(files: Files, state: IndexState, group: string, from: IndexPlace): Page | null {
  const restarted = from.records > state.place.records || !hasPlace(files.records, from);
  const page: Page = { restarted, place: restarted ? { records: 0, crc: 0 } : from, articles: [], problems: [] };
  const count = Math.min(PAGE_RECORDS, state.place.records - page.place.records);
  if (count === 0) return page;
  if (!hasPlace(files.records, state.place)) return null;
  const records = readRecords(files.records, page.place.records, count);
  // Reading ahead only pays when the group's messages lie side by side.
  return withFileSource(files.mbox, state.groups.length > 4 ? 0 : WINDOW_BYTES, (source) => {
    let bytesRead = 0;
    for (const record of records) {
      if (page.articles.length >= BATCH.articles || bytesRead > BATCH.bytes) break;
      page.place = record.after;
      if (state.groups[record.group]?.name !== group) continue;
      const { bytes, head, hash, filings } = loadMessage(source, record);
      if (hash !== record.hash) return null;
      if (!bytes) {
        const which = `${excerpt(header(head, "subject"))} at byte ${record.offset} of ${files.mbox}`;
        page.problems.push(`Cannot read the message ${which}: ${TOO_LARGE}`);
        continue;
      }
      bytesRead += bytes.length;
      page.articles.push({
        key: keyOf(record),
        digest: record.hash,
        locator: `${record.offset}+${record.length}`,
        overview: parseOverview(bytes),
        ...(record.number > 0 && { number: record.number }),
        ...(filings.size > 1 && { crosspost: hash }),
      });
    }
    return page;
  });
}

/** The message that a key names, if it is at the locator, all of it. */
export function readLocated(mbox: string, key: string, locator: string): Uint8Array | null {
  const [, offset, length] = /^(\d{1,15})\+(\d{1,15})$/.exec(locator) ?? [];
  return offset === undefined ? null : readVerified(mbox, key, { offset: Number(offset), length: Number(length) });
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
  return record ? (readVerified(files.mbox, key, record) ?? "stale") : "absent";
}

function readVerified(mbox: string, key: string, extent: Extent): Uint8Array | null {
  return withFileSource(mbox, 0, (source) => {
    const end = extent.offset + extent.length;
    if (end > source.size || whatFollows(source, end).kind === "text") return null;
    const { bytes, hash } = loadMessage(source, extent);
    return hash === hashOfKey(key) ? bytes : null;
  });
}
