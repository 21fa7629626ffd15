import pLimit, { type LimitFunction } from "p-limit";
import { limits } from "../../formats/limits.ts";

/** Enough for small groups to share their transactions. */
const LOCAL = 8;

export type Slot = <Result>(job: () => Promise<Result>) => Promise<Result>;

/** Bounds how many groups are synced at once: on each host, and in all. */
export class Slots {
  readonly #overall: LimitFunction;
  readonly #places = new Map<string, LimitFunction>();

  constructor(concurrency: number) {
    this.#overall = pLimit(concurrency);
  }

  /** The host's slot comes first, so that a host that hangs holds only its own share of the overall ones. */
  remote(host: string): Slot {
    return (job) => this.#place(`host ${host}`, limits.requestsPerHost)(() => this.#overall(job));
  }

  local(server: string): Slot {
    return (job) => this.#place(`server ${server}`, LOCAL)(job);
  }

  #place(key: string, size: number): LimitFunction {
    const limit = this.#places.get(key) ?? pLimit(size);
    this.#places.set(key, limit);
    return limit;
  }
}
