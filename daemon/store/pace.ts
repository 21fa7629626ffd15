/** How long a transaction may keep requests waiting, in milliseconds. */
const PATIENCE = 22;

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
  measure(count: number, transaction: () => void): void {
    const { least, most } = this.#sizes;
    const start = performance.now();
    transaction();
    if (count < least) return;
    const fitting = (count * PATIENCE) / (performance.now() - start);
    // One slow commit must not undo all that was learnt.
    const next = Math.min(Math.max(fitting, this.size * 0.8), this.size * 1.3);
    this.size = Math.round(Math.min(Math.max(next, least), most));
  }
}
