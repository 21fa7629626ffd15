export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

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

/** A clock whose timers can all be called off at once, so that none fires into a daemon that has closed. */
export function stoppable(clock: Clock): Clock & { stop(): void } {
  const pending = new Set<() => void>();
  let isStopped = false;
  return {
    now: clock.now,
    after(delay, work) {
      if (isStopped) return () => {};
      const cancel = clock.after(delay, () => {
        pending.delete(cancel);
        work();
      });
      pending.add(cancel);
      return () => {
        pending.delete(cancel);
        cancel();
      };
    },
    stop() {
      isStopped = true;
      for (const cancel of pending) cancel();
    },
  };
}
