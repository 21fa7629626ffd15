import { FormatError, messageOf } from "../../../formats/errors.ts";
import { limits } from "../../../formats/limits.ts";
import { readLayout, withEntries } from "../../../formats/score/edit-layout.ts";
import { printEntry, type NewEntry } from "../../../formats/score/edit-rule.ts";
import { addRule, removeRules, replaceRule, ruleIds, setThreshold } from "../../../formats/score/edit.ts";
import { parseScoreFile } from "../../../formats/score/parse.ts";
import { Refusal } from "../../refusal.ts";
import type { FileEdit } from "../terms.ts";
import { isWritableName, readRuleFile } from "./rule-files.ts";

export interface Edited {
  /** The new text of each file. */
  texts: Map<string, string>;
  /** Where the rule of the last edit starts; -1 if it left none. */
  start: number;
}

/** Works out what the edits make of their files, without writing. */
export function applyEdits(scoreDir: string, edits: FileEdit[]): Edited {
  const edited: Edited = { texts: new Map(), start: -1 };
  for (const edit of edits) {
    const { file } = edit;
    try {
      const { text, start } = applyEdit(edited.texts.get(file) ?? textToEdit(scoreDir, file), edit);
      edited.texts.set(file, text);
      edited.start = start;
    } catch (error) {
      throw error instanceof FormatError ? new Refusal("invalid", `${file} was not changed: ${error.message}`) : error;
    }
  }
  return edited;
}

/** The present text of a file that a client named. */
export function textToEdit(scoreDir: string, file: string): string {
  if (!isWritableName(scoreDir, file)) {
    const place = `in the score directory, at most ${limits.scoreFolderDepth} steps down`;
    throw new Refusal("invalid", `"${file}" is not the name of a .SCORE or .ADAPT file ${place}.`);
  }
  try {
    return readRuleFile(scoreDir, file) ?? "";
  } catch (error) {
    throw new Refusal("conflict", `${file} cannot be read: ${messageOf(error)}.`);
  }
}

function addAll(text: string, entries: NewEntry[]): string {
  let result = text;
  for (const key of new Set(entries.map((entry) => entry.key)))
    result = withEntries(readLayout(result), key, entries.filter((entry) => entry.key === key).map(printEntry));
  return result;
}

function applyEdit(text: string, edit: FileEdit): { text: string; start: number } {
  const { rules, readOnly } = parseScoreFile(edit.file, text);
  if (readOnly) throw new Refusal("conflict", `${edit.file} says that it is read-only.`);
  if (edit.kind === "add") return addRule(text, edit.rule, { merge: edit.merge });
  if (edit.kind === "add all") return { text: addAll(text, edit.entries), start: -1 };
  if (edit.kind === "threshold") return { text: setThreshold(text, edit.name, edit.value), start: -1 };
  const rule = rules[ruleIds(rules).indexOf(edit.id)];
  if (!rule)
    throw new Refusal("unknown", `${edit.file} has no rule ${edit.id}. It may have been edited since it was listed.`);
  return edit.kind === "replace" ? replaceRule(text, rule, edit.rule) : { text: removeRules(text, [rule]), start: -1 };
}
