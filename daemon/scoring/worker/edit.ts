import { rmSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../../formats/errors.ts";
import type { Overview } from "../../../formats/overview.ts";
import { decodeUnlessInDoubt } from "../../../formats/saved-file.ts";
import { learn, type Lesson } from "../../../formats/score/adapt.ts";
import { checkRule, fingerprint, type NewEntry } from "../../../formats/score/edit-rule.ts";
import { importKillFile } from "../../../formats/score/kill-file.ts";
import { parseScoreFile } from "../../../formats/score/parse.ts";
import { printRuleProblem } from "../../../formats/score/problem.ts";
import type { RuleProblem } from "../../../formats/score/rules.ts";
import { homeFileName } from "../../../formats/score/select.ts";
import { dayNumber, keepUp } from "../../../formats/score/upkeep.ts";
import { Refusal } from "../../refusal.ts";
import type { Edition, FileEdit, ScoredGroup } from "../terms.ts";
import { bookOf } from "./book.ts";
import { applyEdits, textToEdit } from "./file-edits.ts";
import { isInside, isScriptName, readRuleFile, writeRuleFile } from "./rule-files.ts";
import { adaptationOf, namedFiles, ruleSetOf } from "./rule-set.ts";

// All writing of score files and scripts. There is one scoring worker, so no two writes meet.

/** Gives the offset of the last edit's rule in its file, or -1. */
export function saveEdits({ scoreDir }: Edition, edits: FileEdit[]): number {
  const { texts, start } = applyEdits(scoreDir, edits);
  for (const [name, text] of texts) if (text !== textToEdit(scoreDir, name)) writeRuleFile(scoreDir, name, text);
  return start;
}

/** The file that a group's new entries go to. */
export async function homeFile(edition: Edition, group: ScoredGroup): Promise<string> {
  return namedFiles(await bookOf(edition), group)[0] ?? homeFileName(group.id, "SCORE");
}

export function importKills(
  edition: Edition,
  file: string,
  killFile: Uint8Array,
): { added: number; problems: { line: number; message: string }[] } {
  const { rules, problems } = importKillFile(decodeUnlessInDoubt(killFile));
  const byTest = new Map(
    rules.map((rule): [string, NewEntry] => [fingerprint(checkRule(rule).parsed.condition), rule]),
  );
  // What the file has already may have come with an earlier import.
  for (const { condition } of parseScoreFile(file, textToEdit(edition.scoreDir, file)).rules)
    byTest.delete(fingerprint(condition));
  saveEdits(edition, [{ file, kind: "add all", entries: [...byTest.values()] }]);
  return { added: byTest.size, problems };
}

/** Saves a script, or removes it if `source` is null. One that does not load is refused. */
export async function saveScript(edition: Edition, name: string, source: string | null): Promise<void> {
  if (source === null) {
    readScript(edition, name);
    return rmSync(join(edition.rulesDir, name));
  }
  await checkScript(edition, name, source);
  writeRuleFile(edition.rulesDir, name, source);
}

export async function checkScript(edition: Edition, name: string, source: string): Promise<void> {
  if (!isScriptName(name)) throw new Refusal("invalid", `"${name}" is not a script's name, such as kiln.ts.`);
  const script = await (await import("../scripts/load.ts")).loadScript(name, source);
  const [problem] = script.problems();
  script.dispose();
  if (problem) throw new Refusal("invalid", printRuleProblem(problem));
}

export function readScript({ rulesDir }: Edition, name: string): string {
  const source = isScriptName(name) ? readRuleFile(rulesDir, name) : undefined;
  if (source === undefined) throw new Refusal("unknown", `There is no script "${name}".`);
  return source;
}

/** Renews, expires and decays the entries of files that were just used. */
export function keepUpFiles(edition: Edition, used: Map<string, Set<string>>): Rewritten {
  const { scoreExpiryDays: expiryDays, scoreDecay, now } = edition;
  const results = Array.from(used, ([name, matched]) => {
    const decay = scoreDecay === "adaptive" ? name.endsWith("ADAPT") : scoreDecay;
    return isInside(name)
      ? rewrite(edition, name, (text) => text && keepUp(text, { today: dayNumber(now), matched, expiryDays, decay }))
      : undefined;
  });
  return {
    changed: results.some((result) => result?.changed),
    problems: results.flatMap((result) => result?.problems ?? []),
  };
}

export async function adapt(
  edition: Edition,
  group: ScoredGroup,
  lessons: { overview: Overview; lesson: Lesson; sign: 1 | -1 }[],
): Promise<Rewritten> {
  const book = await bookOf(edition);
  const adaptation = adaptationOf(book, group, ruleSetOf(book, group).files);
  if (!adaptation) return { changed: false, problems: [] };
  return rewrite(edition, adaptation.file, (text) =>
    learn(text, lessons, { ...adaptation, today: dayNumber(edition.now) }),
  );
}

export interface Rewritten {
  changed: boolean;
  problems: RuleProblem[];
}

function rewrite({ scoreDir }: Edition, file: string, change: (text: string) => string): Rewritten {
  try {
    if (!isInside(file)) throw new Error("it is outside the score directory");
    const before = readRuleFile(scoreDir, file) ?? "";
    const after = change(before);
    if (after !== before) writeRuleFile(scoreDir, file, after);
    return { changed: after !== before, problems: [] };
  } catch (error) {
    return { changed: false, problems: [{ file, line: null, message: `could not be updated: ${messageOf(error)}` }] };
  }
}
