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

export default async function call({ module, name, args }: Call): Promise<Outcome> {
  try {
    const exports = (await import(module)) as Record<string, ((...args: unknown[]) => unknown) | undefined>;
    const work = exports[name];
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
