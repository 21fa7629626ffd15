/** How long a transaction may take, in milliseconds. Large ones cost less for each article, but keep requests waiting. */
const PATIENCE = { withClients: 22, alone: 100 };
const CLIENTS_STAY = 30_000;
let lastAnswer = -Infinity;

/** A client has had an answer, and may soon ask for more. */
export function noteClient(): void {
  lastAnswer = performance.now();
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
  measure(count: number, transaction: () => void): void {
    const { least, most } = this.#sizes;
    const start = performance.now();
    transaction();
    if (count < least) return;
    const patience = start - lastAnswer < CLIENTS_STAY ? PATIENCE.withClients : PATIENCE.alone;
    const fitting = (count * patience) / (performance.now() - start);
    // One slow commit must not undo all that was learnt.
    const next = Math.min(Math.max(fitting, this.size * 0.7), this.size * 1.4);
    this.size = Math.round(Math.min(Math.max(next, least), most));
  }
}
