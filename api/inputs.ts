import { z } from "zod";
import { isTopicPath, TOPIC_LIMITS } from "../daemon/groups/topics.ts";
import { isMark, MARKS } from "../daemon/marks/names.ts";
import { Refusal } from "../daemon/refusal.ts";
import { SORTS, type Order } from "../daemon/store/scan.ts";
import { parseDate } from "../formats/dates.ts";
import { excerpt, messageOf } from "../formats/errors.ts";
import { limits } from "../formats/limits.ts";
import { parseRange } from "../formats/ranges.ts";

// The pieces that queries and request bodies are made of.

export const range = z
  .string()
  .describe('Newsrc text, as in "1-5,9"')
  .transform((text, check) => {
    try {
      return parseRange(text);
    } catch (error) {
      check.addIssue({ code: "custom", message: messageOf(error) });
      return z.NEVER;
    }
  });

export function notAMark({ input }: { input: unknown }): string {
  const name = String(input);
  const advice =
    name.length > limits.nameChars
      ? `the limit is ${limits.nameChars} characters`
      : `use ${MARKS.join(", ")} or label:NAME`;
  return `${excerpt(name)} is not a mark (${advice})`;
}

export const mark = z.string().refine(isMark, { error: notAMark });

const marks = z.array(mark).max(limits.marksInChange).default([]);
export const markChange = { add: marks, remove: marks };

export const topicPath = z
  .string()
  .refine(isTopicPath, `expected names joined by "/", as in "Mail/Lists" (${TOPIC_LIMITS})`);

export const groupName = z
  .string()
  .max(limits.nameChars)
  .regex(/^[^\p{Cc}\p{Cs}]+$/u, "a name must not be empty or hold control characters");

export const feedUrl = z
  .url({ protocol: /^https?$/, error: "expected an http or https URL" })
  .max(limits.groupSourceChars, `is over the limit of ${limits.groupSourceChars} characters`);

export const parameters = z
  .record(z.string().min(1), z.unknown())
  .refine((value) => depthOf(value, 0) <= limits.parameterDepth, `nested deeper than ${limits.parameterDepth}`)
  .describe("Keys to set. A null removes its key; the others stay.");

function depthOf(value: unknown, above: number): number {
  if (typeof value !== "object" || value === null || above > limits.parameterDepth) return above;
  return Object.values(value).reduce((deepest: number, item) => Math.max(deepest, depthOf(item, above + 1)), above);
}

export const groupSettings = {
  level: z.int("expected 1 to 9").min(1).max(9).optional(),
  topic: topicPath.nullable().optional(),
  parameters: parameters.optional(),
};

export const flag = z.enum(["true", "false"]).transform((text) => text === "true");

export const wholeNumber = z
  .string()
  .regex(/^\d{1,15}$/, "expected a whole number")
  .transform(Number);

export const instant = z
  .string()
  .describe("A day or a time in ISO 8601; UTC unless it says otherwise")
  .transform(parseDate)
  .pipe(z.number("expected a date such as 2024-03-01 or 2024-03-01T09:00:00Z"));

/** A query parameter that may be given several times. */
export function repeated(item: z.ZodType<string, string>): z.ZodType<string[]> {
  return z.preprocess((value) => [value ?? []].flat(), z.array(item)).default([]);
}

export const paging = {
  limit: wholeNumber.pipe(z.number().min(1).max(limits.pageSize)).default(100),
  cursor: z.string().optional(),
};

export function printCursor(place: unknown): string {
  return Buffer.from(JSON.stringify(place)).toString("base64url");
}

export function parseCursor<Place>(schema: z.ZodType<Place>, cursor: string | undefined): Place | undefined {
  try {
    return cursor ? schema.parse(JSON.parse(Buffer.from(cursor, "base64url").toString())) : undefined;
  } catch {
    throw new Refusal("invalid", 'Bad query: cursor: it is not a "next" that this list gave, in this order');
  }
}

export const levels = z
  .string()
  .regex(/^[1-9](-[1-9])?(,[1-9](-[1-9])?)*$/, 'expected levels from 1 to 9, as in "1-5"')
  .pipe(range)
  .prefault("1-5");

export const points = z.int().min(-1e12).max(1e12);

export const sort = z.enum(Object.keys(SORTS).flatMap((key) => [key, `-${key}`]));

export function orderOf(key: string): Order {
  return { by: key.replace("-", "") as Order["by"], reversed: key.startsWith("-") };
}
