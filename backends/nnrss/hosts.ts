import { parseDate } from "../../formats/dates.ts";
import { limits } from "../../formats/limits.ts";
import type { Context } from "../backend.ts";
import { SourceError } from "../source-error.ts";

/** Good manners towards each host: few requests at once, and none before the time that it asked for. */
export class Hosts {
  readonly #context: Pick<Context, "notes" | "now">;
  readonly #busy = new Map<string, { running: number; waiting: Set<() => void> }>();

  constructor(context: Pick<Context, "notes" | "now">) {
    this.#context = context;
  }

  async inTurn<Result>(host: string, signal: AbortSignal, request: () => Promise<Result>): Promise<Result> {
    signal.throwIfAborted();
    const queue = this.#busy.get(host) ?? { running: 0, waiting: new Set() };
    this.#busy.set(host, queue);
    if (queue.running < limits.requestsPerHost) queue.running++;
    else await turnIn(queue.waiting, signal);
    try {
      this.#checkPause(host);
      return await request();
    } finally {
      const [next] = queue.waiting;
      if (next) next();
      else if (--queue.running === 0) this.#busy.delete(host);
    }
  }

  /** Notes a Retry-After header (RFC 9110, section 10.2.3), and gives the time that it means. */
  pause(host: string, retryAfter: string, serverDate: string): number | undefined {
    const now = this.#context.now();
    // Measured by the server's own clock, which may differ from ours.
    const wait = /^\d+(\.\d+)?$/.test(retryAfter)
      ? Number(retryAfter) * 1000
      : (parseDate(retryAfter) ?? 0) - (parseDate(serverDate) ?? now);
    if (wait <= 0) return undefined;
    const until = Math.max(
      now + Math.min(Math.ceil(wait), limits.retryAfterDays * 86_400_000),
      this.#pausedUntil(host),
    );
    this.#context.notes.set(`retry-after:${host}`, String(until));
    return until;
  }

  #pausedUntil(host: string): number {
    return Number(this.#context.notes.get(`retry-after:${host}`)) || 0;
  }

  #checkPause(host: string): void {
    const retryAt = this.#pausedUntil(host);
    if (retryAt > this.#context.now()) {
      const time = new Date(retryAt).toISOString();
      throw new SourceError("refused", `${host} asked for no requests before ${time}.`, { retryAt });
    }
    if (retryAt > 0) this.#context.notes.set(`retry-after:${host}`, undefined);
  }
}

function turnIn(waiting: Set<() => void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      waiting.delete(leave);
      signal.removeEventListener("abort", leave);
      if (signal.aborted) reject(signal.reason);
      else resolve();
    };
    waiting.add(leave);
    signal.addEventListener("abort", leave);
  });
}
