import { setImmediate } from "node:timers/promises";
import { Ledger } from "../store/ledger.ts";
import { Pace } from "../store/pace.ts";
import type { Store } from "../store/store.ts";
import { splitLoosened } from "../threading/split.ts";

/** Articles stored between looks at the clock. */
const PIECE = 50;
/** Of the clients' patience. A request waits for the rest of a turn and a commit, and another long job for a transaction. */
const SHARES = { turn: 0.4, transaction: 0.7 };

/** Stores the articles from `start` to just before `end`. */
type Work = (ledger: Ledger, start: number, end: number) => void;

interface Job {
  count: number;
  applied: number;
  committed: number;
  work: Work;
  resolve: () => void;
  reject: (error: unknown) => void;
}

/**
 * Stores batches of articles a few in each turn, and commits only when something else needs the store, or would have
 * to wait too long for it. A commit costs much the same for 100 articles as for 500, and small groups share one.
 */
export class PacedWrites {
  readonly #pace = new Pace({ least: 100, first: 400, most: 2000 });
  readonly #store: Store;
  #jobs: Job[] = [];
  /** Of the open transaction. */
  #ledger: Ledger | undefined;
  #begunAt = 0;
  #draining = false;
  readonly #awaitingLull: (() => void)[] = [];

  constructor(store: Store) {
    this.#store = store;
  }

  /** Resolves once all is on disk. If another job's work fails, this one's is undone and runs again. */
  write(count: number, work: Work): Promise<void> {
    if (count === 0) return Promise.resolve();
    return new Promise<void>((resolve, reject) => {
      this.#jobs.push({ count, applied: 0, committed: 0, work, resolve, reject });
      if (!this.#draining) void this.#drain();
    }).finally(() => this.#awaitingLull.splice(0).forEach((resolve) => resolve()));
  }

  /** Resolves when the next batch is over. Background work that waits for this forces no small commits. */
  async lull(): Promise<void> {
    if (this.isBusy) await new Promise<void>((resolve) => this.#awaitingLull.push(resolve));
  }

  get isBusy(): boolean {
    return this.#jobs.length > 0;
  }

  get #uncommitted(): number {
    return this.#jobs.reduce((sum, { applied, committed }) => sum + applied - committed, 0);
  }

  /** Nothing, if it is time to commit. */
  #next(): Job | undefined {
    if (this.#uncommitted >= this.#pace.size) return undefined;
    return this.#jobs.find(({ applied, count }) => applied < count);
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    while (this.isBusy) {
      // Those who hear of a commit look at the store now, while that forces no other.
      await setImmediate();
      if (!this.#ledger) await this.#store.turn();
      this.#takeTurn();
    }
    this.#draining = false;
  }

  #takeTurn(): void {
    const [start, patience] = [performance.now(), this.#store.patience.milliseconds];
    if (!this.#ledger) this.#begunAt = start;
    const isInTheWay = this.#store.turns.isAwaited && start - this.#begunAt > SHARES.transaction * patience;
    if (isInTheWay || !this.#next()) return this.#store.commitOpen();
    for (let job = this.#next(); job; job = this.#next()) {
      this.#applyPiece(job);
      if (performance.now() - start > SHARES.turn * patience) return;
    }
  }

  #applyPiece(job: Job): void {
    const ledger = (this.#ledger ??= new Ledger(this.#store));
    const start = job.applied;
    job.applied = Math.min(start + PIECE, job.count);
    // To the back, so that a small group need not wait for all of a large one.
    this.#jobs = [...this.#jobs.filter((other) => other !== job), job];
    try {
      this.#store.leaveOpen(
        () => job.work(ledger, start, job.applied),
        (commit) => this.#finish(ledger, commit),
      );
    } catch (error) {
      this.#fail([job], error);
    }
  }

  #finish(ledger: Ledger, commit: (last: () => void) => void): void {
    try {
      this.#pace.measure(this.#uncommitted, this.#store.patience, () =>
        commit(() => {
          splitLoosened(ledger);
          ledger.settle();
        }),
      );
    } catch (error) {
      const undone = this.#jobs.filter(({ applied, committed }) => applied > committed);
      return this.#fail(undone, error);
    }
    this.#ledger = undefined;
    for (const job of this.#jobs) {
      job.committed = job.applied;
      if (job.committed === job.count) job.resolve();
    }
    this.#jobs = this.#jobs.filter(({ committed, count }) => committed < count);
  }

  #fail(failed: Job[], error: unknown): void {
    this.#ledger = undefined;
    this.#jobs = this.#jobs.filter((job) => !failed.includes(job));
    for (const job of this.#jobs) job.applied = job.committed;
    for (const { reject } of failed) reject(error);
  }
}
