import { networkInterfaces } from "node:os";
import type { Clock } from "../clock.ts";

/** Timers stand still while the machine sleeps, so none is trusted for longer than this. */
export const LONGEST_NAP = 30_000;

/** One timer for the scheduler. It also notices when the time has jumped, as after a sleep, or the network changed. */
export class Alarm {
  readonly #clock: Clock;
  readonly #calls: { ring: () => void; reconnected: () => void };
  #cancel = (): void => {};
  #addresses = addresses();
  #closed = false;

  constructor(clock: Clock, calls: { ring: () => void; reconnected: () => void }) {
    this.#clock = clock;
    this.#calls = calls;
  }

  /** Rings at that time, or before. */
  set(time: number): void {
    this.#cancel();
    if (this.#closed) return;
    const now = this.#clock.now();
    const delay = Math.max(0, Math.min(time - now, LONGEST_NAP));
    this.#cancel = this.#clock.after(delay, () => {
      const before = this.#addresses;
      this.#addresses = addresses();
      const jumped = Math.abs(this.#clock.now() - now - delay) > LONGEST_NAP;
      if (jumped || before !== this.#addresses) this.#calls.reconnected();
      this.#calls.ring();
    });
  }

  close(): void {
    this.#closed = true;
    this.#cancel();
  }
}

function addresses(): string {
  try {
    return Object.values(networkInterfaces())
      .flatMap((each) => each?.map(({ address }) => address))
      .join();
  } catch {
    // Some sandboxes do not let a program ask.
    return "";
  }
}
