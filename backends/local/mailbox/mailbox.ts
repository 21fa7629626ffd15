import { join } from "node:path";
import { z } from "zod";
import type { ArticleRef, Batch, Context, Fetched } from "../../backend.ts";
import { SourceError } from "../../source-error.ts";
import { BATCH } from "../batch-size.ts";
import { unreadable } from "../file-error.ts";
import { readAhead } from "../read-ahead.ts";
import { parseStored } from "../stored-json.ts";
import type { IndexState, MailboxFile } from "./index-state.ts";
import { MailboxIndex, type IndexedPage } from "./mailbox-index.ts";
import type { IndexPlace } from "./records.ts";

/** A place in the index, and whether a listing is open. */
const Cursor = z.object({ records: z.number(), crc: z.number(), listing: z.boolean() });
const START = { records: 0, crc: 0, listing: false };
const TITLES = { mbox: "the mbox", babyl: "the Babyl file", rnews: "the batch of news" };

/** Reads the groups in one file of many messages. */
export class Mailbox {
  readonly index: MailboxIndex;
  /** What errors call it. */
  readonly title: string;
  readonly #waits: () => void;

  /** `waits` is told when a last message is held back, for which no event will come. */
  constructor(file: MailboxFile, context: Context, waits: () => void, indexName = "mbox-index") {
    const records = join(context.directory, indexName);
    this.index = new MailboxIndex({ ...file, records, state: `${records}.json` }, context);
    this.title = `${TITLES[file.format]} ${file.mailbox}`;
    this.#waits = waits;
  }

  async groups(signal: AbortSignal): Promise<IndexState["groups"]> {
    return (await this.#named(this.index.refresh(signal), signal)).groups;
  }

  async *changes(group: string, from: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    const stored = parseStored(Cursor, from);
    const pageAfter = (place: IndexPlace) => this.#named(this.index.page(group, place, signal), signal);
    let { listing } = stored ?? START;
    let isForeign = from !== null && !stored;
    for (let next: Promise<IndexedPage> | null = pageAfter(stored ?? START); next;) {
      const { restarted, place, articles, problems, state }: IndexedPage = await next;
      const left: number = state.place.records - place.records;
      next = left > 0 ? readAhead(pageAfter(place)) : null;
      if (state.rest === "unfinished") this.#waits();
      const startsListing = restarted || isForeign;
      listing ||= startsListing;
      const endsListing = listing && !next && (await this.#named(this.index.isComplete(state, signal), signal));
      listing &&= !endsListing;
      isForeign = false;
      const cursor = JSON.stringify({ records: place.records, crc: place.crc, listing });
      if (cursor === from && !startsListing && articles.length === 0) continue;
      const remaining = Math.round(left * shareOf(group, state));
      yield { cursor, articles, problems, startsListing, endsListing, remaining };
    }
  }

  async article(group: string, article: ArticleRef, signal: AbortSignal): Promise<Uint8Array> {
    const [located] = await this.#named(this.index.work("urgent")("readLocated", this.index.files, [article]), signal);
    const raw = located ?? (await this.#named(this.index.find(group, article, signal, "urgent"), signal));
    if (!raw) throw goneFrom(this.index.files.mailbox, article);
    return raw;
  }

  async *articles(group: string, articles: ArticleRef[], signal: AbortSignal): AsyncGenerator<Fetched, void> {
    for (let done = 0; done < articles.length;) {
      signal.throwIfAborted();
      const asked = articles.slice(done, done + BATCH.articles);
      const located = await this.#named(this.index.work()("readLocated", this.index.files, asked), signal);
      done += located.length;
      for (const [position, article] of asked.slice(0, located.length).entries()) {
        const raw = located[position] ?? (await this.#named(this.index.find(group, article, signal), signal));
        yield raw
          ? { key: article.key, raw }
          : { key: article.key, error: goneFrom(this.index.files.mailbox, article) };
      }
    }
  }

  /** Names the file in a step's failure. */
  #named<Result>(step: Promise<Result>, signal: AbortSignal): Promise<Result> {
    return step.catch((error: unknown) => {
      signal.throwIfAborted();
      throw error instanceof SourceError ? error : unreadable(this.title, error);
    });
  }
}

export function goneFrom(file: string, { messageId }: ArticleRef): SourceError {
  return new SourceError("gone", `The message ${messageId} has been changed or removed in ${file}: sync and try again`);
}

/** What part of the file's articles a group has. */
function shareOf(group: string, { groups, place }: IndexState): number {
  return (groups.find(({ name }) => name === group)?.articles ?? 0) / (place.records || 1);
}
