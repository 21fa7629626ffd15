/** Time as the daemon sees it. Tests give their own. */
export interface Clock {
  now: () => number;
  /** Gives a function that calls it off. */
  after: (delay: number, work: () => void) => () => void;
}

export const systemClock: Clock = {
  now: Date.now,
  after(delay, work) {
    const timer = setTimeout(work, delay);
    return () => clearTimeout(timer);
  },
};
