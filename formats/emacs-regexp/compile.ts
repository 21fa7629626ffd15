import { limits } from "../limits.ts";
import { buildAutomaton } from "./automaton.ts";
import { backtrack, type Match } from "./backtrack.ts";
import { tableWith } from "./characters.ts";
import { badRegexp } from "./cursor.ts";
import { parseRegexp } from "./parse.ts";
import { buildProgram } from "./program.ts";
import { requiredLiterals } from "./required.ts";

export { RegexpTooSlow } from "./too-slow.ts";
export type { Match };

export type EmacsRegexp = {
  /** Whether it matches anywhere in the text. Throws RegexpTooSlow when its budget runs out. */
  test(text: string): boolean;
  /** The match that starts last, of those between `low` and `high`, as `re-search-backward` finds it. */
  searchBackward(text: string, low?: number, high?: number): Match | null;
  /** A text that matches contains at least one of these, after `toLowerCase()` if case is folded. None is empty. */
  required: string[] | null;
};

export type RegexpOptions = {
  foldCase: boolean;
  /** Characters that are punctuation, whatever the standard syntax table says. */
  punctuation?: string;
};

/** Reads a regexp as Emacs 28 does with the standard syntax table. Throws a FormatError for a bad one. */
export function compileEmacsRegexp(source: string, { foldCase, punctuation = "" }: RegexpOptions): EmacsRegexp {
  if (source.length > limits.regexpSize)
    throw badRegexp(source, `is too long (the limit is ${limits.regexpSize}); split it`);
  const table = tableWith(punctuation);
  const tree = parseRegexp(source, foldCase, table);
  const program = buildProgram(tree, source, table);
  const refersBack = program.steps.some((step) => step.kind === "backReference");
  const test = refersBack
    ? (text: string): boolean =>
        backtrack(program, text, foldCase, { low: 0, high: text.length, backward: false }) !== null
    : buildAutomaton(program);
  return {
    test,
    // Most searches fail, which the automaton tells much sooner.
    searchBackward: (text, low = 0, high = text.length) =>
      refersBack || test(text) ? backtrack(program, text, foldCase, { low, high, backward: true }) : null,
    required: requiredLiterals(tree, foldCase),
  };
}
