import { getPriority, setPriority } from "node:os";
import { workerData } from "node:worker_threads";
import { attempt } from "../../backends/local/folders/attempt.ts";
import { SourceError, type SourceErrorOptions, type SourceFault } from "../../backends/source-error.ts";
import { codeOf, FormatError, messageOf } from "../../formats/errors.ts";
import { Refusal, type RefusalReason } from "../refusal.ts";

export interface Call {
  module: string;
  name: string;
  args: unknown[];
}

/** Cloning an error loses its class and fields, so they travel as plain data. */
export type Outcome =
  | { kind: "value"; value: unknown }
  | { kind: "source"; message: string; fault: SourceFault; options: SourceErrorOptions }
  | { kind: "refusal"; message: string; reason: RefusalReason }
  | { kind: "format" | "other"; message: string; code: string | undefined };

// Requests go first when cores are few. Only on Linux does a thread have a priority of its own.
if (process.platform === "linux") {
  const { niceness } = workerData as { niceness: number };
  attempt(() => setPriority(Math.min(getPriority() + niceness, 19)));
}

type Exports = Record<string, ((...args: unknown[]) => unknown) | undefined>;
/** `import` resolves its URL anew each time, which is a good part of a short call. */
const loaded = new Map<string, Exports>();

/** Given only a module, it loads that. */
export default async function run(call: Call | string): Promise<Outcome> {
  if (typeof call === "string") return import(call).then(() => ({ kind: "value", value: undefined }));
  const { module, name, args } = call;
  try {
    if (!loaded.has(module)) loaded.set(module, (await import(module)) as Exports);
    const work = loaded.get(module)?.[name];
    if (!work) throw new Error(`${module} does not export ${name}`);
    return { kind: "value", value: await work(...args) };
  } catch (error) {
    const message = messageOf(error);
    if (error instanceof Refusal) return { kind: "refusal", message, reason: error.reason };
    if (!(error instanceof SourceError)) {
      return { kind: error instanceof FormatError ? "format" : "other", message, code: codeOf(error) };
    }
    const { fault, wholeServer, retryAt, permanent } = error;
    return { kind: "source", message, fault, options: { wholeServer, retryAt, permanent } };
  }
}
