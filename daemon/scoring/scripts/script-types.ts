import type { Overview } from "../../../formats/overview.ts";
import type { RuleProblem } from "../../../formats/score/rules.ts";

export interface ScriptGroup {
  id: string;
  server: string;
  name: string;
  topic: string | null;
  parameters: Record<string, unknown>;
}

export interface ScriptInput {
  number: number;
  overview: Overview;
  parent: { number: number; overview: Overview } | null;
  /** Null while the message is not at hand, or when the script does not need it. */
  message: Uint8Array | null;
}

export interface ScriptResult {
  score: number;
  /** Valid marks, labels among them. */
  add: string[];
}

export interface Script<Result = ScriptResult> {
  needsMessage: boolean;
  needsParent: boolean;
  /** One result for each input: null where the script said nothing or failed. Never throws. */
  run(group: ScriptGroup, inputs: readonly ScriptInput[]): Promise<(Result | null)[]>;
  /** Why it did not load, was stopped, or failed on some article. */
  problems(): RuleProblem[];
  dispose(): void;
}
