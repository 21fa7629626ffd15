import { z } from "zod";
import { KEYS, MATCH_TYPES, THRESHOLDS } from "../formats/score/rules.ts";
import { Overview, RuleProblem } from "./schemas.ts";

// What the replies about scores and rules hold.

export const Explanation = z.object({
  score: z.number(),
  provisional: z.boolean(),
  rules: z.array(
    z.object({
      source: z.string(),
      file: z.string().nullable(),
      line: z.int().nullable(),
      id: z.string().nullable().describe("Of a score entry, for /scores/rules/{id}"),
      rule: z.string(),
      score: z.number(),
    }),
  ),
});

export const Rule = z.object({
  id: z.string(),
  file: z.string(),
  line: z.int(),
  lisp: z.string().describe("As it stands in the file"),
  score: z.number(),
  temporary: z.boolean(),
  key: z.enum(KEYS).nullable().describe("Null in an advanced rule, like match and type"),
  match: z.union([z.string(), z.number()]).nullable(),
  type: z.enum(MATCH_TYPES).nullable(),
  header: z.string().nullable(),
});
export const Rules = z.object({ rules: z.array(Rule), next: z.string().nullable() });

export const RuleFiles = z.object({
  files: z.array(
    z.object({
      name: z.string(),
      rules: z.int(),
      readOnly: z.boolean(),
      thresholds: z.partialRecord(z.enum(THRESHOLDS), z.number()),
    }),
  ),
  scripts: z.array(z.string()),
});

export const Script = z.object({ name: z.string(), source: z.string() });
export const Checked = z.object({ problems: z.array(RuleProblem) });
export const KillImport = z.object({
  file: z.string(),
  added: z.int(),
  problems: z.array(z.object({ line: z.int(), message: z.string() })),
});

export const Preview = z.object({
  total: z.int().describe("How many articles would change"),
  articles: z.array(
    Overview.extend({
      after: z.object({ score: z.number(), lowScore: z.boolean(), hidden: z.boolean(), add: z.array(z.string()) }),
    }),
  ),
  problems: z.array(RuleProblem).describe("What went wrong as the draft was applied"),
});

export type Checked = z.infer<typeof Checked>;
export type Explanation = z.infer<typeof Explanation>;
export type KillImport = z.infer<typeof KillImport>;
export type Preview = z.infer<typeof Preview>;
export type Rule = z.infer<typeof Rule>;
export type RuleFiles = z.infer<typeof RuleFiles>;
export type Script = z.infer<typeof Script>;
