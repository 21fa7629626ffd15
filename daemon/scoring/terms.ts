import type { SourceArticle } from "../../backends/backend.ts";
import type { RuleSettings } from "../../config/config.ts";
import type { NewEntry, NewRule } from "../../formats/score/edit-rule.ts";
import type { RuleProblem, Threshold } from "../../formats/score/rules.ts";
import type { Evidence } from "../../formats/score/scorer-types.ts";
import type { Standing } from "../store/article-row.ts";
import type { Places } from "./folder-watch.ts";
import type { ScriptGroup, ScriptResult } from "./scripts/script-types.ts";

// What the main thread and the scoring worker tell each other.

export type FileEdit =
  | { file: string; kind: "add"; rule: NewRule; merge?: boolean }
  | { file: string; kind: "add all"; entries: NewEntry[] }
  | { file: string; kind: "replace"; id: string; rule: NewRule }
  | { file: string; kind: "remove"; id: string }
  | { file: string; kind: "threshold"; name: Threshold; value: number | null };

/** Changes that are tried without being saved. A null source removes the script. */
export interface Draft {
  edits: FileEdit[];
  scripts: { name: string; source: string | null }[];
}

/** Which rules a call is about. The worker reads the files again when `generation` has moved on. */
export interface Edition extends RuleSettings {
  database: string;
  generation: number;
  now: number;
  draft?: Draft;
}

export interface ScoredGroup extends ScriptGroup {
  groupId: number;
  remote: boolean;
  virtual: boolean;
}

/** What the rules ask of a group. */
export interface Plan {
  /** Changes exactly when a score could. Empty when there are no rules. */
  hash: string;
  needsMessage: boolean;
  needsThread: boolean;
  /** An overview alone gives the final score. */
  simple: boolean;
  adaptive: boolean;
}

export interface Survey {
  plans: Map<number, Plan>;
  problems: RuleProblem[];
  /** A hash of each file's text. */
  versions: Map<string, string>;
  places: Places;
}

/** What was learnt from an article's whole message. */
export interface Finding {
  id: number;
  evidence: Evidence;
  /** By script, for those that need the message. */
  results: Record<string, ScriptResult | null>;
}

export interface Rescored extends Standing {
  id: number;
  /** Marks that scripts give for the first time. */
  add: string[];
}

/** Comes with every answer that applied rules to articles. */
export interface Traces {
  /** Each file that was applied, with the ids of the temporary entries that deserve a new date. */
  used: Map<string, string[]>;
  problems: RuleProblem[];
}

/** Scores that were worked out before their articles were stored, and the hash of the rules that gave them. */
export interface FirstScores {
  hash: string;
  standings: Map<SourceArticle, Standing>;
}

export interface Explanation {
  score: number;
  provisional: boolean;
  rules: { source: string; file: string | null; line: number | null; id: string | null; rule: string; score: number }[];
}

export const NO_RULES: Plan = { hash: "", needsMessage: false, needsThread: false, simple: true, adaptive: false };
