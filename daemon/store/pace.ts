const PATIENCE = { withClients: 22, alone: 100 };
const CLIENTS_STAY = 30_000;

/** How long a job may keep the main thread. Large transactions cost less for each article, but keep requests waiting. */
export class Patience {
  #lastAnswer = -Infinity;

  /** A client has had an answer, and may soon ask for more. */
  readonly noteClient = (): void => {
    this.#lastAnswer = performance.now();
  };

  get milliseconds(): number {
    return performance.now() - this.#lastAnswer < CLIENTS_STAY ? PATIENCE.withClients : PATIENCE.alone;
  }
}

interface Sizes {
  least: number;
  first: number;
  most: number;
}

/** Learns how many articles one transaction can take before requests wait too long. That falls as the store grows. */
export class Pace {
  size: number;
  readonly #sizes: Sizes;

  constructor(sizes: Sizes) {
    this.#sizes = sizes;
    this.size = sizes.first;
  }

  /** Runs a transaction on `count` articles. */
  measure(count: number, patience: Patience, transaction: () => void): void {
    const { least, most } = this.#sizes;
    const start = performance.now();
    transaction();
    if (count < least) return;
    const fitting = (count * patience.milliseconds) / (performance.now() - start);
    // One slow commit must not undo all that was learnt.
    const next = Math.min(Math.max(fitting, this.size * 0.7), this.size * 1.4);
    this.size = Math.round(Math.min(Math.max(next, least), most));
  }
}
