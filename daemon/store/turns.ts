/** Pages that long jobs add to the write-ahead log before they pause for a checkpoint. */
const CHECKPOINT_PAGES = 8000;

interface Watched {
  /** A transaction has been left open. */
  isOpen: () => boolean;
  /** The length of the write-ahead log. */
  logPages: () => number;
}

/** Where long jobs wait between slices. One goes on in each turn of the event loop, so requests get in between. */
export class Turns {
  /** Does a checkpoint off this thread, where it would hold up requests for a tenth of a second. */
  checkpointAside: (() => Promise<void>) | undefined;
  readonly #store: Watched;
  readonly #waiting: (() => void)[] = [];
  /** The length of the log at the last checkpoint, unless it has started again since. */
  #logSeen = 0;

  constructor(store: Watched) {
    this.#store = store;
  }

  get isAwaited(): boolean {
    return this.#waiting.length > 0;
  }

  next(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#waiting.push(resolve) === 1) setImmediate(this.#releaseOne);
    });
  }

  readonly #releaseOne = (): void => {
    // Its owner goes on in every turn, and soon commits.
    if (this.#store.isOpen()) return void setImmediate(this.#releaseOne);
    // Long jobs wait meanwhile, since the log only starts again when all of it has been copied.
    if (this.checkpointAside && this.#isCheckpointDue()) {
      // What fails there fails here too, when SQLite does the checkpoint by itself, and is then reported.
      return void this.checkpointAside().then(this.#releaseOne, this.#releaseOne);
    }
    this.#waiting.shift()?.();
    if (this.#waiting.length > 0) setImmediate(this.#releaseOne);
  };

  #isCheckpointDue(): boolean {
    const log = this.#store.logPages();
    if (log < this.#logSeen) this.#logSeen = 0;
    if (log - this.#logSeen < CHECKPOINT_PAGES) return false;
    this.#logSeen = log;
    return true;
  }
}
