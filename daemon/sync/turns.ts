import type { Slot } from "./slots.ts";

/** Runs jobs one at a time for each key. */
export class Turns<Result> {
  readonly #last = new Map<string, Promise<unknown>>();
  readonly #unstarted = new Map<string, Promise<Result>>();

  /** Runs `job` after all that is queued under the key. */
  after<Other>(key: string, job: () => Promise<Other>): Promise<Other> {
    const result = (this.#last.get(key) ?? Promise.resolve()).then(job);
    const over = result
      .catch(() => {})
      .finally(() => {
        if (this.#last.get(key) === over) this.#last.delete(key);
      });
    this.#last.set(key, over);
    return result;
  }

  /**
   * Runs `job` in a slot, or shares one that has yet to start. One that has started is not shared: it may already
   * have missed what the caller is asking about. While it waits for its slot, `after` can go ahead of it.
   */
  share(key: string, slot: Slot, job: () => Promise<Result>): Promise<Result> {
    const start = (): Promise<Result> => {
      this.#unstarted.delete(key);
      return job();
    };
    const shared =
      this.#unstarted.get(key) ?? this.after(key, async () => {}).then(() => slot(() => this.after(key, start)));
    this.#unstarted.set(key, shared);
    return shared;
  }
}
