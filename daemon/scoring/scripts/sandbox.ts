import type { QuickJSHandle, SuccessOrFail } from "quickjs-emscripten-core";
import { limits, printBytes } from "../../../formats/limits.ts";
import { startBudget, Timeout, withTimeout } from "./clock.ts";
import { driver, type Order, type Host } from "./driver.ts";
import type { Engine } from "./engine.ts";
import { faultOfThrown, SCRIPT_NAME, ScriptFault } from "./fault.ts";
import { lineOf } from "./source.ts";

const TOO_SLOW = `Ran for more than ${limits.scriptMilliseconds} ms; look for an endless loop or a slow regexp`;
const TOO_LARGE = `Used more than ${printBytes(limits.scriptMemoryBytes)} of memory; look for data that keeps growing`;
const TOO_DEEP = "Overflowed the stack; look for endless recursion";

/**
 * A script in an engine. A call throws `ScriptFault` when the script is to blame, and `Timeout` when the machine was
 * too busy to tell. After either, the engine is in no known state: drop the sandbox.
 */
export class Sandbox {
  readonly #engine: Engine;
  readonly #timeout: number;
  #driver: QuickJSHandle;
  #host: Host | null = null;

  /** `timeout` ends what QuickJS does not interrupt: time spent within its built-in functions. */
  constructor(engine: Engine, timeout: number) {
    this.#engine = engine;
    this.#timeout = timeout;
    this.#driver = engine.context.undefined;
  }

  /** Runs the module's top level, and describes its exports. */
  load(code: string): unknown {
    const { context } = this.#engine;
    return this.#guard(() => {
      const host = context.newObject();
      const offer = (name: keyof Host, answer: (argument: QuickJSHandle) => string | undefined): void =>
        context.setProp(
          host,
          name,
          context.newFunction(name, (argument) => context.newString(answer(argument) ?? "")),
        );
      offer("column", (name) => this.#host?.column(context.getString(name)));
      offer("text", (index) => this.#host?.text(context.getNumber(index)));
      const start = this.#unwrap(
        context.evalCode(`"use strict"; (${driver.toString()})`, "driver", { type: "global" }),
      );
      this.#driver = this.#unwrap(context.callFunction(start, context.undefined, host));
      return this.#call("describe", this.#evaluate(code));
    });
  }

  /** The driver's results for the first articles of the order, and for at least one. */
  run(order: Order, host: Host): unknown {
    this.#host = host;
    try {
      return this.#guard(() => this.#call("run", this.#engine.context.newString(JSON.stringify(order))));
    } finally {
      this.#host = null;
    }
  }

  #evaluate(code: string): QuickJSHandle {
    const { context } = this.#engine;
    const outcome = context.evalCode(code, SCRIPT_NAME, { type: "module" });
    if (outcome.error && faultOfThrown(context.dump(outcome.error)).message.includes("could not load module")) {
      const line = lineOf(code, /^[ \t]*(?:import\b|export\b.*\bfrom\s*["'])/m);
      throw new ScriptFault("A script can import only types; copy what it needs into its own file", line);
    }
    const state = context.getPromiseState(this.#unwrap(outcome));
    if (state.type === "pending") throw new ScriptFault("A script cannot use await", lineOf(code, /\bawait\b/));
    return this.#unwrap(state);
  }

  #call(method: string, argument: QuickJSHandle): unknown {
    const { context } = this.#engine;
    const reply = this.#unwrap(context.callMethod(this.#driver, method, [argument]));
    const json = context.getString(reply);
    argument.dispose();
    reply.dispose();
    return JSON.parse(json);
  }

  #unwrap(outcome: SuccessOrFail<QuickJSHandle, QuickJSHandle>): QuickJSHandle {
    if (outcome.error) throw faultOfThrown(this.#engine.context.dump(outcome.error));
    return outcome.value;
  }

  #guard(work: () => unknown): unknown {
    const { context, isFull } = this.#engine;
    const isLate = startBudget(limits.scriptMilliseconds);
    context.runtime.setInterruptHandler(() => isFull() || isLate());
    try {
      const value = withTimeout(this.#timeout, work);
      if (isFull()) throw new ScriptFault(TOO_LARGE);
      return value;
    } catch (error) {
      const line = error instanceof ScriptFault ? error.line : null;
      if (isFull()) throw new ScriptFault(TOO_LARGE, line);
      if (isLate()) throw new ScriptFault(TOO_SLOW, line);
      if (error instanceof Timeout) throw error;
      // Node's own stack can run out before QuickJS's.
      if (/stack overflow|call stack size/.test(String(error))) throw new ScriptFault(TOO_DEEP, line);
      if (String(error).includes("string too long")) throw new ScriptFault(TOO_LARGE, line);
      throw error;
    }
  }
}
