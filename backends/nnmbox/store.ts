import { realpath, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { z } from "zod";
import type { ArticleRef, Backend, Batch, Context, GroupInfo } from "../backend.ts";
import { activeNames } from "../local/active-file.ts";
import { unreadable } from "../local/file-error.ts";
import { FolderWatch, identityOf } from "../local/folder-watch.ts";
import { readAhead } from "../local/read-ahead.ts";
import { parseStored } from "../local/stored-json.ts";
import { SourceError } from "../source-error.ts";
import type { IndexState } from "./index-state.ts";
import { MboxIndex, PATIENCE_MS, type IndexedPage } from "./mbox-index.ts";
import type { IndexPlace } from "./records.ts";
import { INBOX } from "./stored-message.ts";

export interface MboxOptions {
  file: string;
  activeFile?: string | undefined;
}

/** A place in the index, and whether a listing is open. */
const Cursor = z.object({ records: z.number(), crc: z.number(), listing: z.boolean() });
const START = { records: 0, crc: 0, listing: false };

export class MboxStore implements Backend {
  readonly #options: MboxOptions;
  readonly #index: MboxIndex;
  #realFile: string;
  #changed: (() => void) | undefined;
  #reminder: NodeJS.Timeout | undefined;
  #watching = false;
  readonly #watch = new FolderWatch((_, name) => {
    const names = [this.#options.file, this.#realFile].flatMap((file) => [basename(file), `${basename(file)}.lock`]);
    if (name === null || names.includes(name)) this.#changed?.();
  });

  constructor(options: MboxOptions, context: Context) {
    this.#options = options;
    this.#realFile = options.file;
    this.#index = new MboxIndex(options.file, context);
  }

  async groups(signal: AbortSignal): Promise<GroupInfo[]> {
    this.#watching = true;
    await this.#coverFile();
    return this.#groupsOf(await this.#named(this.#index.refresh(signal), signal));
  }

  async *changes(group: string, from: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    const first = await this.#named(this.#index.refresh(signal), signal);
    if (from === null && !(await this.#groupsOf(first)).some(({ name }) => name === group)) {
      throw new SourceError("gone", `The mbox ${this.#options.file} has no group ${group}`);
    }
    const stored = parseStored(Cursor, from);
    const pageAfter = (place: IndexPlace) => this.#named(this.#index.page(group, place, signal), signal);
    let { listing } = stored ?? START;
    let isForeign = from !== null && !stored;
    for (let next: Promise<IndexedPage> | null = pageAfter(stored ?? START); next;) {
      const { restarted, place, articles, problems, state }: IndexedPage = await next;
      const left: number = state.place.records - place.records;
      next = left > 0 ? readAhead(pageAfter(place)) : null;
      if (state.rest === "unfinished") this.#remindLater();
      const startsListing = restarted || isForeign;
      listing ||= startsListing;
      const endsListing = listing && !next && (await this.#named(this.#index.isComplete(state, signal), signal));
      listing &&= !endsListing;
      isForeign = false;
      const cursor = JSON.stringify({ records: place.records, crc: place.crc, listing });
      if (cursor === from && !startsListing && articles.length === 0) continue;
      const remaining = Math.round(left * shareOf(group, state));
      yield { cursor, articles, problems, startsListing, endsListing, remaining };
    }
  }

  async article(group: string, { key, locator, messageId }: ArticleRef, signal: AbortSignal): Promise<Uint8Array> {
    const message = await this.#named(this.#index.message(group, key, locator, signal), signal);
    if (message) return message;
    throw new SourceError(
      "gone",
      `The message ${messageId} has been changed or removed in ${this.#options.file}: sync ${group} and try again`,
    );
  }

  watch(changed: () => void): void {
    this.#changed = changed;
    void this.#coverFile();
  }

  close(): Promise<void> {
    this.#watch.close();
    this.#changed = undefined;
    clearTimeout(this.#reminder);
    return Promise.resolve();
  }

  async #groupsOf(state: IndexState): Promise<GroupInfo[]> {
    const { activeFile } = this.#options;
    const counts = new Map(state.groups.map(({ name, articles }) => [name, articles]));
    for (const name of activeFile === undefined ? [] : await activeNames(activeFile))
      counts.set(name, counts.get(name) ?? 0);
    if (counts.size === 0) counts.set(INBOX, 0);
    return Array.from(counts, ([name, estimate]) => ({ name, estimate }));
  }

  /** Watches the file's folder, since a rewrite may put a new file in its place. */
  async #coverFile(): Promise<void> {
    if (!this.#watching || !this.#changed) return;
    const { file } = this.#options;
    this.#realFile = await realpath(file).catch(() => file);
    const folders = [dirname(file), dirname(this.#realFile)].map(async (path) => ({
      path,
      identity: await stat(path).then(identityOf, () => ""),
    }));
    this.#watch.cover(await Promise.all(folders));
  }

  /** No event comes when a file merely stays as it is. */
  #remindLater(): void {
    clearTimeout(this.#reminder);
    if (this.#changed) this.#reminder = setTimeout(this.#changed, PATIENCE_MS).unref();
  }

  /** Names the file in a step's failure. */
  #named<Result>(step: Promise<Result>, signal: AbortSignal): Promise<Result> {
    return step.catch((error: unknown) => {
      signal.throwIfAborted();
      throw unreadable(`the mbox ${this.#options.file}`, error);
    });
  }
}

/** What part of the file's articles a group has. */
function shareOf(group: string, { groups, place }: IndexState): number {
  return (groups.find(({ name }) => name === group)?.articles ?? 0) / (place.records || 1);
}
