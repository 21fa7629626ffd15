import { existsSync } from "node:fs";
import { loadConfig } from "../config/config.ts";
import { parseConfigFile, readConfigFile } from "../config/file.ts";
import { defaultConfigFile } from "../config/places.ts";
import { tryRules } from "../daemon/scoring/worker/describe.ts";
import type { RuleProblem } from "../formats/score/rules.ts";

// What the score commands can do without a daemon.

export { scriptDeclarations } from "../daemon/scoring/scripts/declarations.ts";

export async function checkRules(namedFile: string | undefined): Promise<RuleProblem[]> {
  const path = namedFile ?? defaultConfigFile();
  const { rules } = await loadConfig(namedFile || existsSync(path) ? readConfigFile(path) : parseConfigFile(path, ""));
  return tryRules({ ...rules, database: "", generation: 0, now: Date.now() });
}
