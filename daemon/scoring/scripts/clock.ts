import { readFileSync } from "node:fs";
import { createContext, Script } from "node:vm";

const TICK_MILLISECONDS = 10;

/** Processor time in milliseconds: this thread's on Linux (proc(5): utime and stime), elsewhere the process's. */
function processorTime(): number {
  try {
    const stat = readFileSync("/proc/thread-self/stat", "latin1");
    const [user, system] = stat
      .slice(stat.lastIndexOf(")") + 2)
      .split(" ")
      .slice(11);
    return (Number(user) + Number(system)) * TICK_MILLISECONDS;
  } catch {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  }
}

/** Gives a cheap test of whether the time is used up. Waiting for a busy processor does not count. */
export function startBudget(milliseconds: number): () => boolean {
  const [started, used] = [performance.now(), processorTime()];
  return () => performance.now() - started > milliseconds && processorTime() - used > milliseconds;
}

export class Timeout extends Error {
  override readonly name = "Timeout";
}

const CALL = new Script("work()");
const caller = createContext({});

/** Ends `work` wherever it is, in WebAssembly too, and throws `Timeout`. No `finally` in it runs. */
export function withTimeout<T>(milliseconds: number, work: () => T): T {
  caller.work = work;
  try {
    return CALL.runInContext(caller, { timeout: milliseconds, displayErrors: false }) as T;
  } catch (error) {
    // This error belongs to the other context, so `instanceof` does not know it.
    throw (Object(error) as { code?: unknown }).code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? new Timeout() : error;
  } finally {
    caller.work = null;
  }
}
