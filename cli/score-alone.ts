import { tryRules } from "../daemon/scoring/worker/describe.ts";
import type { RuleProblem } from "../formats/score/rules.ts";
import { configOrDefaults } from "./config-alone.ts";

// What the score commands can do without a daemon.

export { scriptDeclarations } from "../daemon/scoring/scripts/declarations.ts";

export async function checkRules(namedFile: string | undefined): Promise<RuleProblem[]> {
  const { rules } = await configOrDefaults(namedFile);
  return tryRules({ ...rules, database: "", generation: 0, now: Date.now() });
}
