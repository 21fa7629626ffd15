import type { Logger } from "pino";
import type { Offload } from "../../backends/backend.ts";
import { messageOf } from "../../formats/errors.ts";
import type { Store } from "../store/store.ts";

const SHORTEST_PAUSE = 500;
/** The pause after a write, as a multiple of what it took, so that a large newsrc costs a twentieth of a core. */
const PAUSE_FACTOR = 20;
const LONGEST_PAUSE = 30_000;

/** Keeps newsrc.json in step with the database, a little behind it. */
export class Mirror {
  readonly #write: () => Promise<number>;
  readonly #isBusy: () => boolean;
  readonly #log: Logger;
  #stale = false;
  #closed = false;
  #pause = SHORTEST_PAUSE;
  #timer: NodeJS.Timeout | undefined;
  #writing: Promise<void> | undefined;

  constructor(store: Store, file: string, offload: Offload, isBusy: () => boolean, log: Logger) {
    this.#isBusy = isBusy;
    const writer = offload<typeof import("./write.ts")>(new URL("./write.js", import.meta.url));
    this.#write = () => writer("writeNewsrc", store.file, file);
    this.#log = log;
    store.on("changes", () => this.#outdate()).on("topics", () => this.#outdate());
    // The last run may have been killed before it wrote the file.
    this.#outdate();
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#writing;
    if (this.#stale) await this.#flush();
  }

  #outdate(): void {
    this.#stale = true;
    if (this.#closed) return;
    const latest = performance.now() + LONGEST_PAUSE;
    this.#timer ??= setTimeout(() => this.#flushUnlessBusy(latest), this.#pause);
  }

  /** In the midst of an import the file would be out of date at once. */
  #flushUnlessBusy(latest: number): void {
    if (this.#isBusy() && performance.now() < latest)
      this.#timer = setTimeout(() => this.#flushUnlessBusy(latest), SHORTEST_PAUSE);
    else this.#writing = this.#flush();
  }

  async #flush(): Promise<void> {
    this.#stale = false;
    try {
      const cost = await this.#write();
      this.#pause = Math.min(Math.max(SHORTEST_PAUSE, PAUSE_FACTOR * cost), LONGEST_PAUSE);
    } catch (error) {
      this.#log.error(`newsrc.json was not written: ${messageOf(error)}`);
      [this.#stale, this.#pause] = [true, LONGEST_PAUSE];
    }
    this.#timer = undefined;
    if (this.#stale) this.#outdate();
  }
}
