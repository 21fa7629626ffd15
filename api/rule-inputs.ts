import { z } from "zod";
import { requireGroup } from "../daemon/groups/groups.ts";
import type { Parts } from "../daemon/parts.ts";
import { Refusal } from "../daemon/refusal.ts";
import { homeFileOf, splitRuleId } from "../daemon/scoring/adjust.ts";
import type { FileEdit } from "../daemon/scoring/terms.ts";
import { readForms } from "../formats/lisp/read.ts";
import { applySplices, setItems } from "../formats/lisp/splice.ts";
import type { NewRule } from "../formats/score/edit.ts";
import { KEYS, MATCH_TYPES, THRESHOLDS } from "../formats/score/rules.ts";
import { dayNumber } from "../formats/score/upkeep.ts";
import { points } from "./inputs.ts";
import type { Rule } from "./score-schemas.ts";

// Requests that change rules, and the edits of score files that they stand for.

export const RuleFields = z.strictObject({
  key: z.enum(KEYS).optional(),
  match: z.union([z.string().min(1), z.int()]).optional(),
  score: points.optional().describe("1000 if not given"),
  type: z.enum(MATCH_TYPES).optional(),
  header: z.string().optional().describe("With the key extra"),
  temporary: z.boolean().optional(),
  lisp: z.string().optional().describe("An advanced rule, in place of all the other fields"),
});

export const Destination = z.strictObject({
  file: z.string().optional().describe("A .SCORE file in the score directory"),
  group: z.string().optional().describe("In place of file: this group's own. Without either, all.SCORE."),
});

export const NewRuleRequest = RuleFields.extend(Destination.shape);
export const Thresholds = z.partialRecord(z.enum(THRESHOLDS), points.nullable());

export function fileFor(parts: Parts, { file, group }: z.infer<typeof Destination>): Promise<string> {
  if (file !== undefined && group !== undefined) throw new Refusal("invalid", "Give a file or a group, not both.");
  return file === undefined
    ? homeFileOf(parts, group === undefined ? undefined : requireGroup(parts.store, group))
    : Promise.resolve(file);
}

export async function additionOf(
  parts: Parts,
  { file, group, ...fields }: z.infer<typeof NewRuleRequest>,
): Promise<FileEdit> {
  return { kind: "add", file: await fileFor(parts, { file, group }), rule: newRule(parts, fields) };
}

/** Fields that are not given stay as they are. */
export async function replacementOf(
  parts: Parts,
  ruleId: string,
  fields: z.infer<typeof RuleFields>,
): Promise<FileEdit> {
  const { key, match, type, header, score, temporary, lisp } = await requireRule(parts, splitRuleId(ruleId));
  if (key === null && fields.score !== undefined && Object.keys(fields).length === 1)
    return { kind: "replace", ...splitRuleId(ruleId), rule: { lisp: withScore(lisp, fields.score) } };
  const ofKey = (fields.key ?? key) === key && { type: type ?? undefined, header: header ?? undefined };
  const kept = fields.lisp === undefined && {
    key: key ?? undefined,
    match: match ?? undefined,
    score,
    temporary,
    ...ofKey,
  };
  return { kind: "replace", ...splitRuleId(ruleId), rule: newRule(parts, { ...kept, ...fields }) };
}

function withScore(advancedRule: string, score: number): string {
  const [form] = readForms(advancedRule);
  return applySplices(advancedRule, form?.type === "list" ? setItems(form, [undefined, String(score)]) : []);
}

export function thresholdEdits(file: string, thresholds: z.infer<typeof Thresholds>): FileEdit[] {
  return THRESHOLDS.flatMap((name) =>
    thresholds[name] === undefined ? [] : { kind: "threshold", file, name, value: thresholds[name] },
  );
}

export async function requireRule(
  { scoring: { rules } }: Parts,
  where: { file: string; id?: string; start?: number },
): Promise<Rule> {
  const [rule] = await rules.describe("listRules", rules.edition, { ...where, skip: 0, limit: 1 });
  if (!rule)
    throw new Refusal("unknown", `${where.file} has no such rule. It may have been edited since it was listed.`);
  return rule;
}

function newRule({ scoring }: Parts, { lisp, ...entry }: z.infer<typeof RuleFields>): NewRule {
  const { key, match, score = 1000, type, header, temporary } = entry;
  if (lisp !== undefined && Object.keys(entry).length === 0) return { lisp };
  if (lisp !== undefined || key === undefined || match === undefined) {
    throw new Refusal("invalid", "A rule needs a key and a match, or else lisp alone.");
  }
  // What was typed on a command line or in a form is text, whatever the key.
  const compares = key === "lines" || key === "chars" || (key === "date" && (type === "<" || type === ">"));
  const value = compares && /^\d{1,15}$/.test(String(match)) ? Number(match) : match;
  return { key, match: value, score, type, header, day: temporary ? dayNumber(scoring.rules.edition.now) : null };
}
