import type { Logger } from "pino";
import { SourceError } from "../../backends/source-error.ts";
import { messageOf } from "../../formats/errors.ts";
import type { Clock } from "../clock.ts";
import { LONGEST_NAP } from "../sync/alarm.ts";
import { UNPLUGGED, type Health, type Server } from "../sync/server.ts";
import { backOff } from "../sync/timing.ts";
import { Turns } from "../sync/turns.ts";
import { PartlyFetched, type Errand, type Tally } from "./errands.ts";
import type { DeliveryParts } from "./sorting.ts";

export interface CourierSurroundings {
  parts: DeliveryParts;
  clock: Clock;
  log: Logger;
  turns: Turns<void>;
}

/** Runs one errand when it is due or asked for, and knows how it went. A run never throws. */
export class Courier {
  readonly errand: Errand;
  /** When it last ran without a failure. */
  fetchedAt: number | null = null;
  nextTry: number | null = null;
  /** What was wrong with the split when it last brought mail. */
  problems: string[] = [];
  readonly #server: Server;
  readonly #around: CourierSurroundings;
  readonly #requests = new Turns<void>();
  readonly #runs = new Set<Promise<void>>();
  #failure: { error: unknown; count: number } | undefined;
  #pausing = new AbortController();
  #cancelTimer = (): void => {};

  constructor(errand: Errand, server: Server, around: CourierSurroundings) {
    this.errand = errand;
    this.#server = server;
    this.#around = around;
  }

  get idle(): boolean {
    return this.#runs.size === 0;
  }

  get isCutOff(): boolean {
    return this.#server.unplugged || (this.errand.remote && this.#around.parts.servers.unplugged);
  }

  get health(): Health {
    if (this.isCutOff) return { state: "offline", error: `${this.errand.name}: ${UNPLUGGED}` };
    if (!this.#failure) return { state: "ok", error: null };
    const { error } = this.#failure;
    const isAway = error instanceof SourceError && error.fault === "offline";
    return { state: isAway ? "offline" : "error", error: `${this.errand.name}: ${messageOf(error)}` };
  }

  /** Begins to poll, unless it does already or has given up. */
  resume(): void {
    const isFresh = this.#pausing.signal.aborted || (this.fetchedAt === null && !this.#failure && this.idle);
    if (this.#pausing.signal.aborted) this.#pausing = new AbortController();
    const { kind } = this.errand;
    const isWanted = kind === "recovery" || (kind === "source" && this.#server.config.interval !== null);
    if (isFresh && isWanted) void this.run();
  }

  /** Breaks off what it is doing, and resolves once that has ended. */
  async pause(): Promise<void> {
    this.#pausing.abort(new SourceError("offline", "fetching was broken off."));
    this.#schedule(null);
    await this.done();
  }

  async done(): Promise<void> {
    await Promise.all(this.#runs);
  }

  run(): Promise<void> {
    const run = this.#requests.share(
      "",
      (job) => this.#around.turns.after(this.errand.key, job),
      () => this.#attempt(),
    );
    this.#runs.add(run);
    return run.finally(() => this.#runs.delete(run));
  }

  async #attempt(): Promise<void> {
    const { parts, clock, log } = this.#around;
    const signal = this.#pausing.signal;
    if (signal.aborted || this.isCutOff) return;
    const tally: Tally = { messages: 0, problems: new Set() };
    const before = this.health.error;
    try {
      await this.errand.run(tally, signal);
      [this.#failure, this.fetchedAt] = [undefined, clock.now()];
    } catch (error) {
      if (signal.aborted) return;
      this.#failure = { error, count: (this.#failure?.count ?? 0) + 1 };
      if (this.health.error !== before) log.warn({ source: this.#server.config.name }, this.health.error ?? "");
    }
    if (signal.aborted) return;
    this.#schedule(this.#wait());
    if (tally.messages === 0) return;
    for (const problem of tally.problems) if (!this.problems.includes(problem)) log.warn(problem);
    this.problems = [...tally.problems];
    parts.scheduler.replan([this.#server]);
    parts.scheduler.inBackground(parts.scheduler.refreshVirtual());
  }

  #wait(): number | null {
    const { interval } = this.#server.config;
    const { kind, remote } = this.errand;
    if (interval === null || kind === "inbox") return null;
    if (!this.#failure) return kind === "source" ? interval : null;
    const { error, count } = this.#failure;
    if (error instanceof PartlyFetched && remote) return interval;
    const { fault = "broken", permanent = false } = error instanceof SourceError ? error : {};
    // A file that is missing or locked costs nothing to ask again.
    if (!remote) return Math.min(interval, backOff(count, "offline", interval));
    return permanent ? null : backOff(count, fault, interval);
  }

  #schedule(wait: number | null): void {
    const { clock } = this.#around;
    const due = (this.nextTry = wait === null ? null : clock.now() + wait);
    this.#cancelTimer();
    if (due === null) return;
    const look = (): void => {
      if (clock.now() >= due) void this.run();
      else this.#cancelTimer = clock.after(Math.min(due - clock.now(), LONGEST_NAP), look);
    };
    look();
  }
}
