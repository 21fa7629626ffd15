import { EventEmitter } from "node:events";
import { availableParallelism } from "node:os";
import { setTimeout } from "node:timers/promises";
import { Piscina } from "piscina";
import type { Offload } from "../../backends/backend.ts";
import { SourceError } from "../../backends/source-error.ts";
import { FormatError } from "../../formats/errors.ts";
import { Refusal } from "../refusal.ts";
import { trimHeap } from "./trim-heap.ts";
import type { Call, Outcome } from "./worker.ts";

const MINUTE = 60_000;
const GRACE = 3000;
const LONG_CALL = 1000;
const BRIEF_CALLS = 64;
const FEW_CORES = availableParallelism() <= 2;

type SqliteLane = "indexing" | "searching" | "checkpoint";
type Lane = "background" | "brief" | "urgent" | "scoring" | SqliteLane;
const DEADLINES: Partial<Record<Lane, number>> = { urgent: MINUTE, scoring: 5 * MINUTE };

interface WorkerEvents {
  /** Any but those of the search index, which has its own remedies. */
  failure: [error: unknown];
}

/** Separate pools, so that an article that someone is waiting for never queues behind an import. */
export class Workers extends EventEmitter<WorkerEvents> {
  readonly #pools = {
    background: openPool(2, MINUTE / 3, 4, BRIEF_CALLS),
    urgent: openPool(2, 30 * MINUTE),
    scoring: openPool(1, 5 * MINUTE, 2),
    indexing: openPool(1, MINUTE / 3, 8),
    searching: openPool(2, 30 * MINUTE),
    checkpoint: openPool(1, MINUTE / 3),
  };

  readonly #inSqlite = new Set<Promise<unknown>>();
  /** Resolve when all background calls so far are over or long under way, and when all but the brief ones are. */
  #lastInTurn: Promise<unknown> = Promise.resolve();
  #lastAlone = this.#lastInTurn;
  readonly #trimming = setInterval(() => this.#trimIfQuiet(), MINUTE / 2).unref();

  readonly offload: Offload =
    (module, lane = "background") =>
    (name, ...args) =>
      this.#run(lane, { module: module.href, name, args });

  /** Into one worker, which keeps the compiled rules between calls. */
  readonly toScoring: Offload =
    (module) =>
    (name, ...args) =>
      this.#run("scoring", { module: module.href, name, args });

  /** Starts the threads that a first sync waits for, so that they get ready while this one loads the rest. */
  warmUp(): this {
    const { background, scoring } = this.#pools;
    const load = (pool: typeof background, module: URL): Promise<unknown> => pool.run(module.href).catch(() => {});
    this.#lastInTurn = this.#lastAlone = load(background, new URL("../../formats/overview.js", import.meta.url));
    void load(scoring, new URL("../scoring/worker/score.js", import.meta.url));
    return this;
  }

  /** One worker writes the search index, others read it meanwhile, and one does the database's checkpoints. */
  toSqlite(lane: SqliteLane): Offload {
    return (module) =>
      <Result>(name: string, ...args: unknown[]) => {
        const running = this.#run<Result>(lane, { module: module.href, name, args });
        const over: Promise<unknown> = running.catch(() => {}).finally(() => this.#inSqlite.delete(over));
        this.#inSqlite.add(over);
        return running;
      };
  }

  async #run<Result>(lane: Lane, call: Call): Promise<Result> {
    const [pool, deadline] = [this.#pools[lane === "brief" ? "background" : lane], DEADLINES[lane]];
    const run = (): Promise<Outcome> => {
      // Piscina gives a call that has a signal a worker to itself.
      const signal = deadline ? AbortSignal.timeout(deadline) : new AbortController().signal;
      return pool.run(call, lane === "brief" ? {} : { signal });
    };
    const takesTurns = pool === this.#pools.background && FEW_CORES && pool.threads.length < 2;
    const outcome = await (takesTurns ? this.#inTurn(run, lane === "brief") : run());
    try {
      return unwrap(outcome) as Result;
    } catch (error) {
      if (lane !== "indexing" && lane !== "searching") this.emit("failure", error);
      throw error;
    }
  }

  /** On two cores a second worker only adds the cost of starting it, unless the first is stuck in a long call. */
  async #inTurn(run: () => Promise<Outcome>, isBrief: boolean): Promise<Outcome> {
    const started = (isBrief ? this.#lastAlone : this.#lastInTurn).then(() => ({ running: run() }));
    const over = started
      .then(({ running }) => Promise.race([running, setTimeout(LONG_CALL, undefined, { ref: false })]))
      .catch(() => {});
    this.#lastInTurn = this.#lastInTurn.then(() => over);
    if (!isBrief) this.#lastAlone = over;
    return (await started).running;
  }

  #trimIfQuiet(): void {
    const { background, indexing } = this.#pools;
    if (background.threads.length + indexing.threads.length === 0) void trimHeap();
  }

  async close(): Promise<void> {
    clearInterval(this.#trimming);
    // Ending a thread in the middle of a statement can take the process down with it.
    await Promise.race([Promise.all(this.#inSqlite), setTimeout(GRACE, undefined, { ref: false })]);
    await Promise.all(Object.values(this.#pools).map((pool) => pool.destroy()));
  }
}

function openPool(
  maxThreads: number,
  idleTimeout: number,
  niceness = 0,
  concurrentTasksPerWorker = 1,
): Piscina<Call | string, Outcome> {
  const pool = new Piscina<Call | string, Outcome>({
    filename: new URL("./worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads,
    idleTimeout,
    concurrentTasksPerWorker,
    workerData: { niceness },
    atomics: "disabled",
    recordTiming: false,
    // V8 lets a heap grow far before it collects; input that needs more than this ends its worker, not the daemon.
    resourceLimits: { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 1024 },
  });
  // A call gets its own failure. This is for an idle worker that dies, or a reply that comes after closing.
  return pool.on("error", () => {});
}

function unwrap(outcome: Outcome): unknown {
  if (outcome.kind === "value") return outcome.value;
  if (outcome.kind === "source") throw new SourceError(outcome.fault, outcome.message, outcome.options);
  if (outcome.kind === "refusal") throw new Refusal(outcome.reason, outcome.message);
  if (outcome.kind === "format") throw new FormatError(outcome.message);
  throw Object.assign(new Error(outcome.message), { code: outcome.code });
}
