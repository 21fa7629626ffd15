import { dirname } from "node:path";
import { reasonOf } from "../../backends/local/file-error.ts";
import { resolvePath } from "../../backends/resolve-path.ts";
import type { SplitSetting } from "../../config/mail.ts";
import { limits } from "../../formats/limits.ts";
import { splitFromLisp } from "../../formats/split/from-lisp.ts";
import { rulesOf, type ReadSplit } from "../../formats/split/split.ts";
import { readRuleText } from "../scoring/rule-text.ts";
import { faultOfThrown, ScriptFault } from "../scoring/scripts/fault.ts";
import { loadScriptFor } from "../scoring/scripts/load.ts";
import type { Script } from "../scoring/scripts/script-types.ts";

// A split's files, as a worker reads them: at each use, so that edits count at once.

const scripts = new Map<string, { source: string; script: Script<string[]> }>();

export function readSplit(setting: SplitSetting | null): ReadSplit {
  if (setting === null) return { split: { kind: "group", name: "inbox" }, problems: [] };
  if ("rules" in setting) return { split: setting.rules, problems: [] };
  const { file } = setting;
  try {
    const read = splitFromLisp(readRuleText(file), file);
    for (const rule of rulesOf(read.split))
      if (rule.kind === "script") rule.file = resolvePath(dirname(file), rule.file);
    return read;
  } catch (error) {
    const why = `Cannot read the split ${file}: ${reasonOf(error)}`;
    return { split: { kind: "broken", why }, problems: [why] };
  }
}

/** Throws if the file cannot be read. */
export async function splitScript(file: string): Promise<Script<string[]>> {
  const [source, known] = [readRuleText(file), scripts.get(file)];
  if (known?.source === source) return known.script;
  known?.script.dispose();
  const script = await loadScriptFor({ namesGroups: true, read: readGroups }, file, source);
  scripts.set(file, { source, script });
  return script;
}

function readGroups(reply: unknown): string[] | ScriptFault | null {
  if (reply === null) return null;
  if (Array.isArray(reply) && reply.every((name) => typeof name === "string"))
    return reply.slice(0, limits.splitGroups);
  const { thrown, wrong } = reply as Record<string, unknown>;
  if (thrown !== undefined) return faultOfThrown(thrown);
  const what = typeof wrong === "string" ? wrong.slice(0, 300) : "something unreadable";
  return new ScriptFault(`Returned ${what}; return a group's name, a list of names or nothing`);
}
