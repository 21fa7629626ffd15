import type { RuleProblem } from "./rules.ts";

export function printRuleProblem({ file, line, message }: RuleProblem): string {
  return `${file}${line === null ? "" : `, line ${line}`}: ${message}`;
}
