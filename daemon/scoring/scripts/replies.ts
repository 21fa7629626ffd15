import { excerpt } from "../../../formats/errors.ts";
import { limits } from "../../../formats/limits.ts";
import { isMark } from "../../marks/names.ts";
import { faultOfThrown, ScriptFault } from "./fault.ts";
import type { Need } from "./published.ts";
import type { ScriptResult } from "./script-types.ts";
import { lineOf } from "./source.ts";

// What comes out of the sandbox. A script can tamper with the driver, so none of it is trusted.

const NEEDS: readonly unknown[] = ["text", "headers", "parent"] satisfies Need[];

export function defaultExportLine(code: string): number | null {
  return lineOf(code, /^[ \t]*export\s+default\b/m);
}

/** Checks a module's exports, and gives the needs that it declares. */
export function readExports(reply: unknown, code: string): Need[] {
  const { kind, needs = [] } = Object(reply) as Record<string, unknown>;
  if (kind === "AsyncFunction")
    throw new ScriptFault("An async function returns a promise; take away async", defaultExportLine(code));
  if (kind !== "Function")
    throw new ScriptFault("The script needs a function: export default (article) => ...", defaultExportLine(code));
  if (!Array.isArray(needs) || !needs.every((need) => NEEDS.includes(need)))
    throw new ScriptFault('needs must be a list of "text", "headers" or "parent"', lineOf(code, /\bneeds\s*=/));
  return needs as Need[];
}

/** One article's result, or what is wrong with it. */
export function readResult(reply: unknown): ScriptResult | ScriptFault | null {
  if (reply === null) return null;
  if (typeof reply === "number") return { score: bounded(reply), add: [] };
  const { wrong, thrown } = reply as Record<string, unknown>;
  if (thrown !== undefined) return faultOfThrown(thrown);
  const [score, ...add] = Array.isArray(reply) ? (reply as unknown[]) : [];
  if (typeof score !== "number") {
    const what = typeof wrong === "string" ? wrong.slice(0, 300) : "something unreadable";
    return new ScriptFault(`Returned ${what}; return a finite number, { score, add: [marks] } or nothing`);
  }
  const marks = [...new Set<unknown>(add)];
  if (marks.length > limits.scriptMarks) return new ScriptFault(`Returned more than ${limits.scriptMarks} marks`);
  const stray = marks.find((mark) => typeof mark !== "string" || !isMark(mark));
  if (stray === undefined) return { score: bounded(score), add: marks as string[] };
  const name = typeof stray === "string" ? excerpt(stray) : "something other than a string";
  return new ScriptFault(`Returned ${name} as a mark; use one such as "tick" or "read", or "label:NAME"`);
}

function bounded(score: number): number {
  // Adding 0 turns -0 into 0.
  return Math.max(-limits.scriptScore, Math.min(limits.scriptScore, Math.round(score))) + 0;
}
