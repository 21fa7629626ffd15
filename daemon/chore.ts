/** Background work that runs soon after it is asked for, and once more if it is asked for meanwhile. */
export class Chore {
  readonly #work: () => Promise<void>;
  readonly #failed: (error: unknown) => void;
  #running: Promise<void> | undefined;
  #wanted = false;

  constructor(work: () => Promise<void>, failed: (error: unknown) => void) {
    this.#work = work;
    this.#failed = failed;
  }

  get idle(): boolean {
    return this.#running === undefined;
  }

  readonly wake = (): void => {
    this.#wanted = true;
    this.#running ??= this.#run();
  };

  /** Resolves when the work that is under way is over. */
  async done(): Promise<void> {
    await this.#running;
  }

  async #run(): Promise<void> {
    while (this.#wanted) {
      await new Promise(setImmediate);
      this.#wanted = false;
      await this.#work().catch(this.#failed);
    }
    this.#running = undefined;
  }
}
