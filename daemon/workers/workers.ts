import { Piscina } from "piscina";
import type { Offload } from "../../backends/backend.ts";
import { SourceError } from "../../backends/source-error.ts";
import { FormatError } from "../../formats/errors.ts";
import type { Call, Outcome } from "./worker.ts";

const MINUTE = 60_000;

/** Two pools, so that an article that someone is waiting for never queues behind an import. */
export class Workers {
  readonly #pools = { background: openPool(MINUTE), urgent: openPool(30 * MINUTE) };

  readonly offload: Offload =
    (module, lane = "background") =>
    async (name, ...args) => {
      const deadline = lane === "urgent" ? { signal: AbortSignal.timeout(MINUTE) } : {};
      return unwrap(await this.#pools[lane].run({ module: module.href, name, args }, deadline)) as never;
    };

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#pools).map((pool) => pool.destroy()));
  }
}

function openPool(idleTimeout: number): Piscina<Call, Outcome> {
  return new Piscina({
    filename: new URL("./worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: 2,
    idleTimeout,
    atomics: "disabled",
    recordTiming: false,
    // V8 lets a heap grow far before it collects; input that needs more than this ends its worker, not the daemon.
    resourceLimits: { maxYoungGenerationSizeMb: 16, maxOldGenerationSizeMb: 1024 },
  });
}

function unwrap(outcome: Outcome): unknown {
  if (outcome.kind === "value") return outcome.value;
  if (outcome.kind === "source") throw new SourceError(outcome.fault, outcome.message, outcome.options);
  if (outcome.kind === "format") throw new FormatError(outcome.message);
  throw Object.assign(new Error(outcome.message), { code: outcome.code });
}
