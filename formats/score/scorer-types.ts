import type { Overview } from "../overview.ts";
import type { Rule, RuleProblem } from "./rules.ts";

/** Which tests a whole message meets. Small and cloneable, and of use only to a scorer made from the same files. */
export type Evidence = number[];

export interface Candidate {
  number: number;
  /** Its nearest ancestor that the group holds. */
  parent: number | null;
  thread: number;
  overview: Overview;
  /** Null while the message is not at hand: tests that need it do not match. */
  evidence: Evidence | null;
  /** Points from elsewhere, such as scripts. */
  bonus: number;
  /** A score set by hand. It replaces the sum, and thresholds apply to it. */
  fixed: number | null;
}

export interface Verdict {
  score: number;
  /** Read by a low score. */
  low: boolean;
  hidden: boolean;
  /**
   * The rules that counted, each once. With `orphan` and the bonus they add up to the score, unless it is fixed.
   * A word entry counts for each time that its word occurs, and is then a copy with the whole amount as its score.
   */
  rules: Rule[];
  orphan: { file: string; line: number; score: number } | null;
}

export interface Scorer {
  /** Some test looks at more of a message than its overview has. */
  needsMessage: boolean;
  /** An article's verdict can depend on others in its thread. */
  needsThread: boolean;
  /** A verdict can change with the day alone. */
  needsDay: boolean;
  examine(message: Uint8Array): Evidence;
  /** One verdict for each candidate. They are of one group, and whole threads if `needsThread`. */
  judge(candidates: readonly Candidate[]): Verdict[];
  /** What has gone wrong while matching, such as a regexp that took too long. */
  problems(): RuleProblem[];
}
