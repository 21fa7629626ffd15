import type { Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { FormatError } from "../../../formats/errors.ts";
import type { ArticleRef, Context } from "../../backend.ts";
import { isDotLocked } from "../dot-lock.ts";
import { awaitPause } from "../other-writers.ts";
import { settledStamp, stampOf, timeLeft } from "../stamps.ts";
import { blankState, type Files, type IndexState } from "./index-state.ts";
import type { Writer } from "./indexing.ts";
import type { Page } from "./reading.ts";
import type { IndexPlace } from "./records.ts";
import { RetiredKeys } from "./retired-keys.ts";
import { hasJournal, withMailboxLock } from "./side-files.ts";
import { workOf, type Work } from "./work.ts";

/** How long a file must lie still before a last message that looks unfinished is taken as it is. */
export const PATIENCE_MS = 10_000;
/** How often one request reads the file anew because it turned out to have changed. */
const TRIES = 3;

export interface IndexedPage extends Page {
  /** The index that the page was read from. */
  state: IndexState;
}

/** A mailbox and the index of its messages, which all its groups share. They take turns. */
export class MailboxIndex {
  readonly files: Files;
  readonly retired: RetiredKeys;
  readonly #context: Context;
  #state: IndexState | null = null;
  #turn: Promise<unknown> = Promise.resolve();
  #holdsLock = false;
  /** The file's stamp after our own last write, which nobody need wait out. */
  #ownStamp = "";

  constructor(files: Files, context: Context) {
    this.files = files;
    this.retired = new RetiredKeys(context.notes, files.mailbox);
    this.#context = context;
  }

  /** Takes in what has changed in the file. */
  refresh(signal: AbortSignal): Promise<IndexState> {
    return this.#inTurn(() => this.#refresh(signal, false));
  }

  page(group: string, from: IndexPlace, signal: AbortSignal): Promise<IndexedPage> {
    return this.#consult(signal, async (state) => {
      const isAtEnd = from.records === state.place.records && from.crc === state.place.crc;
      if (isAtEnd) return { restarted: false, place: from, articles: [], problems: [], state };
      const page = await this.work()("readPage", this.files, state, group, from);
      return page ? { ...page, state } : "stale";
    });
  }

  /** Finds a message that is no longer at its locator. Null when the file does not have it. */
  async find(group: string, { key }: ArticleRef, signal: AbortSignal, lane?: "urgent"): Promise<Uint8Array | null> {
    const found = await this.#consult(signal, (state) => this.work(lane)("readIndexed", this.files, state, group, key));
    return found === "absent" ? null : found;
  }

  /** Runs `write` under the lock, with a fresh index of a file that is whole. "stale" has it run again. */
  change(signal: AbortSignal, write: (state: IndexState) => Promise<"stale" | void>): Promise<void> {
    return this.#inTurn(() =>
      withMailboxLock(this.files.mailbox, signal, async () => {
        this.#holdsLock = true;
        try {
          await this.work()("recover", this.files);
          await this.#untilFresh(signal, async (state) => {
            await this.work()("checkWhole", this.files, state);
            return write(state);
          });
          this.#ownStamp = await stat(this.files.mailbox).then(stampOf, () => "");
        } finally {
          this.#holdsLock = false;
        }
      }),
    );
  }

  /** Within `change`, after a rewrite that took all of a group's messages: it is no longer listed. */
  async forget(group: string, { seen, ...state }: IndexState): Promise<void> {
    const groups = state.groups.filter(({ name }) => name !== group);
    this.#state = blankState({ ...seen, stamp: "", inode: -1 }, { ...state, seen, groups });
    await this.work()("saveState", this.files, this.#state);
  }

  /** Whether `state` is the whole file, so that what it lacks has really been removed. */
  async isComplete(state: IndexState, signal: AbortSignal): Promise<boolean> {
    if (state.rest !== "nothing" || !(await this.#awaitPause(signal))) return false;
    const stats = await this.#stat();
    return stampOf(stats) === state.seen.stamp && (await this.#writer(stats)) !== "locked";
  }

  #consult<Answer>(signal: AbortSignal, ask: (state: IndexState) => Promise<Answer | "stale">): Promise<Answer> {
    return this.#inTurn(() => this.#untilFresh(signal, ask));
  }

  async #untilFresh<Answer>(
    signal: AbortSignal,
    ask: (state: IndexState) => Promise<Answer | "stale">,
  ): Promise<Answer> {
    for (let tries = 0; tries < TRIES; tries++) {
      const answer = await ask(await this.#refresh(signal, tries > 0));
      if (answer !== "stale") return answer;
    }
    throw new FormatError("another program keeps rewriting it (it will be tried again)");
  }

  async #refresh(signal: AbortSignal, rebuild: boolean): Promise<IndexState> {
    signal.throwIfAborted();
    const { mailbox } = this.files;
    if (!this.#holdsLock && (await hasJournal(mailbox))) {
      await withMailboxLock(mailbox, signal, () => this.work()("recover", this.files));
    }
    let stats = await this.#stat();
    const retired = this.retired.settle(stats.ino);
    this.#state ??= await this.work()("loadState", this.files);
    let state = this.#state;
    if (!rebuild && state?.seen.stamp === stampOf(stats)) {
      if (state.rest === "nothing") return state;
      if (!(await this.work()("hasPlace", this.files.records, state.place))) return this.#refresh(signal, true);
    } else if (!rebuild && state && (await this.#wasAppended(state, stats))) {
      state = { ...state, seen: await sightingOf(stats) };
    } else {
      if (state) await this.#awaitPause(signal);
      stats = await this.#stat();
      state = blankState(await sightingOf(stats), state);
    }
    do {
      signal.throwIfAborted();
      const writer = await this.#writer(await this.#stat());
      // A step that fails may have changed the files, which then alone know the state.
      this.#state = null;
      state = await this.work()("indexMore", this.files, state, writer, retired);
      this.#state = state;
    } while (state.rest === "unread");
    return state;
  }

  async #wasAppended(state: IndexState, stats: Stats): Promise<boolean> {
    if (stats.ino !== state.seen.inode || stats.size <= state.seen.size) return false;
    return this.work()("indexHolds", this.files, state);
  }

  async #writer(stats: Stats): Promise<Writer> {
    const now = this.#context.now();
    if (!this.#holdsLock && (await isDotLocked(this.files.mailbox, now))) return "locked";
    if (stampOf(stats) === this.#ownStamp) return "none";
    return timeLeft(stats.mtimeMs, PATIENCE_MS, now) > 0 ? "recent" : "none";
  }

  async #awaitPause(signal: AbortSignal): Promise<boolean> {
    if (stampOf(await this.#stat()) === this.#ownStamp) return true;
    return awaitPause(
      () => this.#stat(),
      () => this.#context.now(),
      signal,
    );
  }

  async #stat(): Promise<Stats> {
    const stats = await stat(this.files.mailbox);
    if (stats.isFile()) return stats;
    throw new FormatError(
      stats.isDirectory() ? 'it is a folder (for one of numbered files, use "backend: nnml")' : "it is not a file",
    );
  }

  work(lane?: "urgent"): Work {
    return workOf(this.#context, lane);
  }

  #inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(step);
    this.#turn = result.catch(() => {});
    return result;
  }
}

async function sightingOf(stats: Stats): Promise<IndexState["seen"]> {
  return { stamp: await settledStamp(stats), inode: stats.ino, size: stats.size };
}
