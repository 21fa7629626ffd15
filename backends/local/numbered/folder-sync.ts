import { stat } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import type { Batch, SourceArticle } from "../../backend.ts";
import { unreadable } from "../file-error.ts";
import { inBatches } from "../folders/in-batches.ts";
import { Cursor } from "../folders/cursor.ts";
import { settledStamp, stampOf, timeLeft } from "../stamps.ts";
import { parseStored } from "../stored-json.ts";
import { printRemoval } from "./journal.ts";
import type { Plan } from "./plan.ts";
import type { Reading } from "./read-articles.ts";
import type { Work } from "./work.ts";

/** Writing over a file leaves its folder's times alone, and a watch can miss it, so both are only trusted for so long. */
const TRUST_MS = 60 * 60 * 1000;
/** How often one sync starts again on a folder that keeps changing. */
const PASSES = 3;

/** What a pass over the whole folder came to. */
interface Outcome {
  cursor: string;
  failures: Reading["failures"];
  /** The folder did not change meanwhile. */
  steady: boolean;
}

/** Follows one folder of numbered files. */
export class FolderSync {
  readonly folder: string;
  readonly #journals: string;
  readonly #work: Work;
  readonly #now: () => number;
  #last: (Outcome & { stamp: string; time: number; hints: number }) | undefined;
  #hints = 0;

  constructor(folder: string, journals: string, work: Work, now: () => number) {
    this.folder = folder;
    this.#journals = journals;
    this.#work = work;
    this.#now = now;
  }

  /** Makes the next sync look at every file. */
  suspect(): void {
    this.#hints++;
  }

  async *changes(cursor: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    if (cursor !== null && (await this.#isUnchanged(cursor))) {
      const problems = this.#last?.failures.map(({ problem }) => problem) ?? [];
      if (problems.length > 0) yield { cursor, problems };
      return;
    }
    for (let pass = 0; pass < PASSES; pass++) {
      const start = { hints: this.#hints, time: this.#now(), stamp: await settledStamp(await this.#stat()) };
      const outcome: Outcome = yield* this.#pass(cursor, start.stamp, signal);
      this.#last = { ...start, ...outcome };
      if (outcome.steady) return;
      cursor = outcome.cursor;
    }
  }

  async #isUnchanged(cursor: string): Promise<boolean> {
    const last = this.#last;
    if (!last?.steady || last.cursor !== cursor) return false;
    if (timeLeft(last.time, TRUST_MS, this.#now()) === 0 || last.stamp !== stampOf(await this.#stat())) return false;
    // Only now, so that the watch has had a turn to tell of a write just before the sync.
    await setImmediate();
    if (last.hints !== this.#hints) return false;
    const failed = last.failures.map(({ number }) => number);
    return failed.length === 0 || (await this.#work("readArticles", this.folder, failed)).articles.length === 0;
  }

  async *#pass(from: string | null, stamp: string, signal: AbortSignal): AsyncGenerator<Batch, Outcome> {
    const old = parseStored(Cursor, from);
    const plan = await this.#work("planSync", this.folder, this.#journals, old?.journal ?? null, from !== null && !old);
    const cursor: Cursor = { journal: plan.journal, listing: plan.startsListing || old?.listing === true };
    const outcome: Outcome = { cursor: from ?? "", failures: [], steady: true };
    let opening = plan.startsListing ? { startsListing: true, renumbered: plan.renumbered } : {};
    const read = (numbers: number[]) => this.#work("readArticles", this.folder, numbers);
    for await (const { articles, failures, lines, remaining } of inBatches(plan.wanted, read, signal)) {
      if (outdates(articles, plan)) return { ...outcome, steady: false };
      outcome.failures.push(...failures);
      if (failures.length > 0) cursor.failures = outcome.failures.length;
      const mayRemove = remaining === 0 && (cursor.listing || plan.removed.length > 0);
      // While another program moves files about, one that seems gone may be on its way to a new number.
      if (mayRemove) outcome.steady = stamp === stampOf(await this.#stat());
      const removes = mayRemove && outcome.steady && !outcome.failures.some(({ number }) => plan.owed.includes(number));
      const [removed, gone] = removes ? [plan.removed, plan.gone] : [[], []];
      const endsListing = removes && cursor.listing;
      const news = lines + removed.map(printRemoval).join("");
      if (news !== "") cursor.journal = await this.#work("extendJournal", this.#journals, cursor.journal, news);
      outcome.cursor = JSON.stringify({ ...cursor, listing: cursor.listing && !endsListing });
      if (outcome.cursor === from && failures.length === 0) continue;
      const problems = failures.map(({ problem }) => problem);
      yield { cursor: outcome.cursor, ...opening, articles, gone, problems, endsListing, remaining };
      opening = {};
    }
    return outcome;
  }

  async #stat() {
    return stat(this.folder).catch((error: unknown) => {
      throw unreadable(`the folder ${this.folder}`, error);
    });
  }
}

function outdates(articles: SourceArticle[], { edited }: Plan): boolean {
  return articles.some(({ number = 0, key }) => (edited.get(number) ?? key) !== key);
}
