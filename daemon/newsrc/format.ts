import { z } from "zod";
import { messageOf } from "../../formats/errors.ts";
import { parseRange } from "../../formats/ranges.ts";
import { isTopicPath } from "../groups/topics.ts";
import { isMark } from "../marks/names.ts";

const range = z.string().superRefine((text, check) => {
  try {
    parseRange(text);
  } catch (error) {
    check.addIssue({ code: "custom", message: messageOf(error) });
  }
});
const parameters = z.record(z.string(), z.unknown());
const topicPath = z.string().refine(isTopicPath, "is not a topic's path");
const count = z.int().nonnegative();

const group = z.strictObject({
  level: z.int().min(1).max(9),
  /** The level comes from the server's `subscribe` patterns, not from the user. */
  levelIsDefault: z.boolean().optional(),
  topic: topicPath.optional(),
  parameters: parameters.optional(),
  /** One of these three is set in a group that a client added. */
  url: z.string().optional(),
  regexp: z.string().optional(),
  query: z.string().optional(),
  removed: z.boolean().optional(),
  read: range.optional(),
  marks: z.record(z.string().refine(isMark, "is not a mark"), range).optional(),
  /** The private marks, without their prefix. */
  scoring: z
    .record(z.string().regex(/^(spared|given:.+|score:-?\d{1,15})$/, "is not a fact of scoring"), range)
    .optional(),
  /** The marks of articles that have left their source, by number, in case they return. */
  absent: z.record(z.string().regex(/^\d+$/), z.array(z.string().regex(/^[^\t]+$/))).optional(),
  high: count.optional(),
  numberOffset: count.optional(),
  /** Which messages have which numbers: one fingerprint for each number, in order. */
  numbered: z.strictObject({ numbers: range, fingerprints: z.string(), forgotten: range.optional() }).optional(),
});

/** newsrc.json. docs/state.md describes it for users. Strict, since a misspelt key would be dropped for good. */
export const newsrcSchema = z.strictObject({
  version: z.literal(1, "is not a version that this tidings reads"),
  seq: count.default(0),
  topics: z.array(z.strictObject({ path: topicPath, parameters: parameters.optional() })).default([]),
  groups: z.record(z.string().regex(/^[^:]+:./s, "is not a group id, SERVER:NAME"), group),
});

export type Newsrc = z.infer<typeof newsrcSchema>;
export type NewsrcGroup = z.infer<typeof group>;
