import { Pace } from "./pace.ts";

interface Slice {
  count: number;
  work: () => void;
  resolve: () => void;
  reject: (error: unknown) => void;
}

interface Writer {
  turn(): Promise<void>;
  write(work: () => void): void;
}

/**
 * Stores slices of articles, as many to a transaction as requests can wait for. Large transactions write each page of
 * an index less often, and the slices of small groups share one wait for the disk.
 */
export class PacedWrites {
  readonly #pace = new Pace({ least: 100, first: 200, most: 1000 });
  readonly #store: Writer;
  readonly #waiting: Slice[] = [];

  constructor(store: Writer) {
    this.#store = store;
  }

  /** Articles in a transaction. */
  get size(): number {
    return this.#pace.size;
  }

  /** Resolves once the slice is on disk. If another in its transaction fails, `work` is undone and runs again. */
  write(count: number, work: () => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.push({ count, work, resolve, reject }) === 1) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    do {
      await this.#store.turn();
      let [taken, count] = [0, 0];
      for (const slice of this.#waiting) {
        if (taken > 0 && count + slice.count > this.size) break;
        [taken, count] = [taken + 1, count + slice.count];
      }
      this.#pace.measure(count, () => this.#commit(this.#waiting.slice(0, taken)));
      this.#waiting.splice(0, taken);
    } while (this.#waiting.length > 0);
  }

  #commit(slices: Slice[]): void {
    try {
      this.#store.write(() => slices.forEach(({ work }) => work()));
      for (const { resolve } of slices) resolve();
    } catch (error) {
      if (slices.length === 1) slices[0]?.reject(error);
      else for (const slice of slices) this.#commit([slice]);
    }
  }
}
