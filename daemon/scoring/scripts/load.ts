import { setImmediate } from "node:timers/promises";
import { messageOf } from "../../../formats/errors.ts";
import { limits } from "../../../formats/limits.ts";
import type { RuleProblem } from "../../../formats/score/rules.ts";
import { Timeout } from "./clock.ts";
import { FIELD_NAMES, hostOf, rowOf, type Row } from "./columns.ts";
import { freeDroppedEngines, startEngine } from "./engine.ts";
import { ScriptFault } from "./fault.ts";
import type { Need } from "./published.ts";
import { defaultExportLine, readExports, readResult } from "./replies.ts";
import { Sandbox } from "./sandbox.ts";
import type { Script, ScriptGroup, ScriptInput } from "./script-types.ts";
import { inferNeeds, toJavaScript } from "./source.ts";

/** The most that goes into the sandbox at once, so that a script's memory does not depend on the batch. */
const CALL_ARTICLES = 500;
const CALL_CHARS = 256 * 1024;
const SWEEP_CHARS = 1024 * 1024;
const FIRST_TIMEOUT = 2 * limits.scriptMilliseconds;

/** What a script is asked for: scores, or in a split the names of groups. */
export interface Purpose<Result> {
  namesGroups: boolean;
  read: (reply: unknown) => Result | ScriptFault | null;
}

export function loadScript(file: string, source: string): Promise<Script> {
  return loadScriptFor({ namesGroups: false, read: readResult }, file, source);
}

/** Never throws: a script that does not load has problems, and gives nulls. */
export async function loadScriptFor<Result>(
  purpose: Purpose<Result>,
  file: string,
  source: string,
): Promise<Script<Result>> {
  const script = new SandboxedScript(purpose, file);
  await script.load(source);
  return script;
}

class SandboxedScript<Result> implements Script<Result> {
  needsMessage = false;
  needsParent = false;
  readonly #purpose: Purpose<Result>;
  readonly #file: string;
  /** By the place where they arose, so that each is reported once. */
  readonly #problems = new Map<number | string, RuleProblem>();
  #code = "";
  #needs: Need[] = [];
  #sandbox: Sandbox | null = null;
  #off = false;
  #unsweptChars = 0;

  constructor(purpose: Purpose<Result>, file: string) {
    this.#purpose = purpose;
    this.#file = file;
  }

  async load(source: string): Promise<void> {
    try {
      this.#code = await toJavaScript(this.#file, source);
      await this.#inSandbox(() => undefined);
      this.needsMessage = this.#needs.includes("text") || this.#needs.includes("headers");
      this.needsParent = this.#needs.includes("parent");
    } catch (error) {
      this.#switchOff(error, "");
    }
    if (this.#off) await freeDroppedEngines();
  }

  async run(group: ScriptGroup, inputs: readonly ScriptInput[]): Promise<(Result | null)[]> {
    if (this.#off) return inputs.map(() => null);
    try {
      return await this.#runAll(group, inputs);
    } catch (error) {
      this.#switchOff(error, `. It was stopped in ${group.id}, and is switched off`);
    }
    await freeDroppedEngines();
    return inputs.map(() => null);
  }

  problems(): RuleProblem[] {
    return [...this.#problems.values()];
  }

  dispose(): void {
    this.#off = true;
    this.#sandbox = null;
  }

  async #runAll(group: ScriptGroup, inputs: readonly ScriptInput[]): Promise<(Result | null)[]> {
    const results: (Result | null)[] = [];
    const rows: Row[] = [];
    let chars = 0;
    for (const [index, input] of inputs.entries()) {
      const row = await rowOf(input, this.#needs);
      rows.push(row);
      chars += row.chars;
      if (rows.length < CALL_ARTICLES && chars < CALL_CHARS && index < inputs.length - 1) continue;
      while (rows.length > 0) {
        const replies = await this.#call(group, rows, chars);
        for (const [at, { number }] of rows.splice(0, replies.length).entries())
          results.push(this.#resultOf(replies[at], group, number));
        // A slow script must not keep the thread from its other work.
        if (rows.length > 0) await setImmediate();
      }
      chars = 0;
    }
    return results;
  }

  async #call(group: ScriptGroup, rows: readonly Row[], chars: number): Promise<unknown[]> {
    this.#unsweptChars += chars;
    const sweep = this.#unsweptChars > SWEEP_CHARS;
    if (sweep) this.#unsweptChars = 0;
    const { namesGroups } = this.#purpose;
    const order = { group, namesGroups, count: rows.length, fields: FIELD_NAMES, needs: this.#needs, sweep };
    const replies = await this.#inSandbox((sandbox) => sandbox.run(order, hostOf(rows, group.id)));
    if (Array.isArray(replies) && replies.length > 0) return replies as unknown[];
    throw new ScriptFault("Its results cannot be read; do not change built-in objects");
  }

  /** A timeout that is not the script's fault costs the sandbox, so the work is done again in a more patient one. */
  async #inSandbox(work: (sandbox: Sandbox) => unknown): Promise<unknown> {
    for (let timeout = FIRST_TIMEOUT; ; timeout *= 2) {
      try {
        const engine = this.#sandbox || this.#off ? null : await startEngine();
        if (this.#off) throw new ScriptFault("The script is switched off");
        if (engine) this.#open(new Sandbox(engine, timeout));
        return this.#sandbox && work(this.#sandbox);
      } catch (error) {
        this.#sandbox = null;
        if (!(error instanceof Timeout)) throw error;
      }
    }
  }

  #open(sandbox: Sandbox): void {
    const declared = readExports(sandbox.load(this.#code), this.#code);
    this.#needs = [...new Set([...declared, ...inferNeeds(this.#code)])];
    this.#sandbox = sandbox;
  }

  #resultOf(reply: unknown, group: ScriptGroup, number: number): Result | null {
    const result = this.#purpose.read(reply);
    if (!(result instanceof ScriptFault)) return result;
    const place = result.line ?? "result";
    if (!this.#problems.has(place) && this.#problems.size < limits.scriptProblems) {
      const message = `${result.message} (first on article ${number} of ${group.id})`;
      this.#problems.set(place, { file: this.#file, line: result.line ?? defaultExportLine(this.#code), message });
    }
    return null;
  }

  #switchOff(error: unknown, ending: string): void {
    if (this.#off) return;
    const line = error instanceof ScriptFault ? error.line : null;
    this.#problems.set("off", { file: this.#file, line, message: messageOf(error) + ending });
    this.dispose();
  }
}
