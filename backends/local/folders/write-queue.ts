import { SourceError } from "../../source-error.ts";
import { isMissing, writeReasonOf } from "../file-error.ts";

/** Runs a write after those before it. `what` completes "Cannot …" if it fails. */
export type WriteQueue = <Result>(what: string, signal: AbortSignal, write: () => Promise<Result>) => Promise<Result>;

export function writeQueue(root: string): WriteQueue {
  let last: Promise<unknown> = Promise.resolve();
  return (what, signal, write) => {
    const result = last.then(async () => {
      signal.throwIfAborted();
      try {
        return await write();
      } catch (cause) {
        if (cause instanceof SourceError || cause === signal.reason) throw cause;
        const fault = isMissing(cause) ? "offline" : "refused";
        throw new SourceError(fault, `Cannot ${what} in ${root}: ${writeReasonOf(cause)}`, { cause });
      }
    });
    last = result.catch(() => {});
    return result;
  };
}
