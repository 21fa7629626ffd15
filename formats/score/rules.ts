import type { Form, Place } from "../lisp/datum.ts";

// oxfmt-ignore
export const KEYS = [
  "from", "subject", "message-id", "references", "xref", "extra", "lines", "chars", "date",
  "head", "body", "all", "followup", "thread",
] as const;
export type Key = (typeof KEYS)[number];

/** The short names: substring, exact, regexp, fuzzy and word, in capitals when case matters; then the comparisons. */
// oxfmt-ignore
export const MATCH_TYPES = [
  "s", "S", "e", "E", "r", "R", "f", "F", "w", "W", "<", "<=", "=", ">=", ">", "before", "at", "after",
] as const;
export type MatchType = (typeof MATCH_TYPES)[number];

export interface Test {
  kind: "test";
  key: Key;
  match: string | number;
  type: MatchType;
  /** The header that an `extra` test looks at. */
  header?: string;
}

export type Condition =
  | Test
  | { kind: "and" | "or"; of: Condition[] }
  | { kind: "not"; of: Condition }
  | { kind: "ancestor"; steps: number; of: Condition };

/** One entry under a key, or one advanced rule. Its place is that of the entry's own list. */
export interface Rule extends Place {
  file: string;
  advanced: boolean;
  /** A `Test`, unless the rule is advanced. */
  condition: Condition;
  score: number;
  /** The day on which a temporary entry last matched, counted as Gnus does; null for a permanent one. */
  day: number | null;
}

export const THRESHOLDS = ["mark", "expunge", "mark-and-expunge", "thread-mark-and-expunge", "orphan"] as const;
export type Threshold = (typeof THRESHOLDS)[number];

export interface RuleProblem {
  file: string;
  line: number | null;
  /** The cause and what to do, without the file and line. */
  message: string;
}

export interface ScoreFile {
  /** Its path from the score directory, or an absolute one if it lies outside. */
  name: string;
  rules: Rule[];
  thresholds: Partial<Record<Threshold, { value: number; line: number }>>;
  files: string[];
  excludeFiles: string[];
  readOnly: boolean;
  /** What follows `adapt`: `t`, `ignore` or rules. */
  adapt: Form[] | null;
  adaptFile: string | null;
  problems: RuleProblem[];
}
