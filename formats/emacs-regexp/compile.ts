import { limits } from "../limits.ts";
import { buildAutomaton } from "./automaton.ts";
import { backtrack } from "./backtrack.ts";
import { badRegexp } from "./cursor.ts";
import { parseRegexp } from "./parse.ts";
import { buildProgram } from "./program.ts";
import { requiredLiterals } from "./required.ts";

export { RegexpTooSlow } from "./too-slow.ts";

export type EmacsRegexp = {
  /** Whether it matches anywhere in the text. Throws RegexpTooSlow when its budget runs out. */
  test(text: string): boolean;
  /** A text that matches contains at least one of these, after `toLowerCase()` if case is folded. None is empty. */
  required: string[] | null;
};

/** Reads a regexp as Emacs 28 does with the standard syntax table. Throws a FormatError for a bad one. */
export function compileEmacsRegexp(source: string, { foldCase }: { foldCase: boolean }): EmacsRegexp {
  if (source.length > limits.regexpSize) throw badRegexp(source, "is too long; split it");
  const tree = parseRegexp(source, foldCase);
  const program = buildProgram(tree, source);
  const refersBack = program.steps.some((step) => step.kind === "backReference");
  return {
    test: refersBack ? (text) => backtrack(program, text, foldCase) : buildAutomaton(program),
    required: requiredLiterals(tree, foldCase),
  };
}
