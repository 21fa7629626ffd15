/** How long a transaction may keep requests waiting, in milliseconds. */
const PATIENCE = 22;
const SIZES = { least: 100, first: 200, most: 1000 };

/** Sizes the slices of a long job. Large ones write each page of an index less often, but take longer in a large store. */
export class Pace {
  size = SIZES.first;

  /** Runs a slice of `count` items, and learns from how long it takes. */
  run(count: number, slice: () => void): void {
    const start = performance.now();
    slice();
    if (count < SIZES.least) return;
    const fitting = (count * PATIENCE) / (performance.now() - start);
    // One slow commit must not undo all that was learnt.
    const next = Math.min(Math.max(fitting, this.size * 0.8), this.size * 1.3);
    this.size = Math.round(Math.min(Math.max(next, SIZES.least), SIZES.most));
  }
}
