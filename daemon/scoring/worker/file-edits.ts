import { FormatError } from "../../../formats/errors.ts";
import { addRule, removeRules, replaceRule, ruleIds, setThreshold } from "../../../formats/score/edit.ts";
import { parseScoreFile } from "../../../formats/score/parse.ts";
import { Refusal } from "../../refusal.ts";
import type { FileEdit } from "../terms.ts";
import { isInside, isScoreFileName, readRuleFile, scoreFileName } from "./rule-files.ts";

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
    if (
      scoreFileName(scoreDir, file) !== file ||
      !isInside(file) ||
      !isScoreFileName(file) ||
      /\p{Cc}|(^|\/)[.#]/u.test(file)
    ) {
      throw new Refusal("invalid", `"${file}" is not the name of a .SCORE or .ADAPT file in the score directory.`);
    }
    try {
      const { text, start } = applyEdit(edited.texts.get(file) ?? readRuleFile(scoreDir, file) ?? "", edit);
      edited.texts.set(file, text);
      edited.start = start;
    } catch (error) {
      throw error instanceof FormatError ? new Refusal("invalid", `${file} was not changed: ${error.message}`) : error;
    }
  }
  return edited;
}

function applyEdit(text: string, edit: FileEdit): { text: string; start: number } {
  const { rules, readOnly } = parseScoreFile(edit.file, text);
  if (readOnly) throw new Refusal("conflict", `${edit.file} says that it is read-only.`);
  if (edit.kind === "add") return addRule(text, edit.rule, { merge: edit.merge });
  if (edit.kind === "threshold") return { text: setThreshold(text, edit.name, edit.value), start: -1 };
  const rule = rules[ruleIds(rules).indexOf(edit.id)];
  if (!rule)
    throw new Refusal("unknown", `${edit.file} has no rule ${edit.id}. It may have been edited since it was listed.`);
  return edit.kind === "replace" ? replaceRule(text, rule, edit.rule) : { text: removeRules(text, [rule]), start: -1 };
}
