import { SCRIPT_RUNS, SYNTAX_RUNS } from "./tables.ts";
import type { CharTest } from "./tree.ts";

function lookUpIn(runs: string): (code: number) => string {
  const entries = runs.trim().split(/\s+/);
  const starts = entries.map((entry) => Number.parseInt(entry, 16));
  const values = entries.map((entry) => entry.slice(entry.indexOf(":") + 1));
  const search = (code: number): string => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= code) low = middle;
      else high = middle;
    }
    return values[low] ?? "";
  };
  const latin = Array.from({ length: 0x100 }, (_, code) => search(code));
  return (code) => latin[code] ?? search(code);
}

/** Gnus scores with the standard syntax table, in which `$`, `%` and most of Unicode are word characters. */
export const syntaxOf = lookUpIn(SYNTAX_RUNS);
export const scriptOf = lookUpIn(SCRIPT_RUNS);

/** Gives, for a character, one that has its syntax in the standard table. */
export type SyntaxTable = (code: number) => number;

export function tableWith(punctuation: string): SyntaxTable {
  const codes = Array.from(punctuation, (char) => char.codePointAt(0));
  return (code) => (codes.includes(code) ? 0x2c : code);
}

const SYNTAX_CLASSES: Record<string, string> = {
  " ": "-",
  "-": "-",
  w: "w",
  _: "_",
  ".": ".",
  "(": "(",
  ")": ")",
  '"': "q",
  "\\": "e",
};

/** `\sC`. No character has the classes that only programming modes use. */
export function syntaxTest(designator: string, table: SyntaxTable): CharTest {
  const wanted = SYNTAX_CLASSES[designator];
  return (code) => syntaxOf(table(code)) === wanted;
}

export function among(pattern: RegExp): CharTest {
  return (code) => pattern.test(String.fromCodePoint(code));
}
