import type { Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { FormatError } from "../../formats/errors.ts";
import type { Context } from "../backend.ts";
import { isDotLocked } from "../local/dot-lock.ts";
import { awaitPause } from "../local/other-writers.ts";
import { settledStamp, stampOf, timeLeft } from "../local/stamps.ts";
import { blankState, type Files, type IndexState } from "./index-state.ts";
import type { Writer } from "./indexing.ts";
import type { Page } from "./reading.ts";
import type { IndexPlace } from "./records.ts";
import type * as Worker from "./worker.ts";

const WORKER = new URL("./worker.js", import.meta.url);
/** How long a file must lie still before a last message that looks unfinished is taken as it is. */
export const PATIENCE_MS = 10_000;
/** How often one request reads the file anew because it turned out to have changed. */
const TRIES = 3;

export interface IndexedPage extends Page {
  /** The index that the page was read from. */
  state: IndexState;
}

/** An mbox and the index of its messages, which all its groups share. They take turns. */
export class MboxIndex {
  readonly #files: Files;
  readonly #context: Context;
  #state: IndexState | null = null;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(mbox: string, context: Context) {
    const { directory } = context;
    this.#files = { mbox, records: join(directory, "mbox-index"), state: join(directory, "mbox-index.json") };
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
      const page = await this.#work()("readPage", this.#files, state, group, from);
      return page ? { ...page, state } : "stale";
    });
  }

  /** Null when the file no longer has the message. */
  async message(group: string, key: string, locator: string | null, signal: AbortSignal): Promise<Uint8Array | null> {
    const work = this.#work("urgent");
    const located = await work("readLocated", this.#files.mbox, key, locator ?? "");
    if (located) return located;
    const found = await this.#consult(signal, (state) => work("readIndexed", this.#files, state, group, key));
    return found === "absent" ? null : found;
  }

  /** Whether `state` is the whole file, so that what it lacks has really been removed. */
  async isComplete(state: IndexState, signal: AbortSignal): Promise<boolean> {
    if (state.rest !== "nothing" || !(await this.#awaitPause(signal))) return false;
    const stats = await this.#stat();
    return stampOf(stats) === state.seen.stamp && (await this.#writer(stats)) !== "locked";
  }

  #consult<Answer>(signal: AbortSignal, ask: (state: IndexState) => Promise<Answer | "stale">): Promise<Answer> {
    return this.#inTurn(async () => {
      for (let tries = 0; tries < TRIES; tries++) {
        const answer = await ask(await this.#refresh(signal, tries > 0));
        if (answer !== "stale") return answer;
      }
      throw new FormatError("another program keeps rewriting it (it will be tried again)");
    });
  }

  async #refresh(signal: AbortSignal, rebuild: boolean): Promise<IndexState> {
    signal.throwIfAborted();
    let stats = await this.#stat();
    this.#state ??= await this.#work()("loadState", this.#files);
    let state = this.#state;
    if (!rebuild && state?.seen.stamp === stampOf(stats)) {
      if (state.rest === "nothing") return state;
      if (!(await this.#work()("hasPlace", this.#files.records, state.place))) return this.#refresh(signal, true);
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
      state = await this.#work()("indexMore", this.#files, state, writer);
      this.#state = state;
    } while (state.rest === "unread");
    return state;
  }

  async #wasAppended(state: IndexState, stats: Stats): Promise<boolean> {
    if (stats.ino !== state.seen.inode || stats.size <= state.seen.size) return false;
    return this.#work()("indexHolds", this.#files, state);
  }

  async #writer(stats: Stats): Promise<Writer> {
    const now = this.#context.now();
    if (await isDotLocked(this.#files.mbox, now)) return "locked";
    return timeLeft(stats.mtimeMs, PATIENCE_MS, now) > 0 ? "recent" : "none";
  }

  #awaitPause(signal: AbortSignal): Promise<boolean> {
    return awaitPause(
      () => this.#stat(),
      () => this.#context.now(),
      signal,
    );
  }

  async #stat(): Promise<Stats> {
    const stats = await stat(this.#files.mbox);
    if (stats.isFile()) return stats;
    throw new FormatError(
      stats.isDirectory() ? 'it is a folder (for one of numbered files, use "backend: nnml")' : "it is not a file",
    );
  }

  #work(lane?: "urgent") {
    return this.#context.offload<typeof Worker>(WORKER, lane);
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
