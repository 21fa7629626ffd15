import { parseDate } from "../dates.ts";
import { isMark, LOW_SCORE, MARKS } from "../marks.ts";
import type { Comparison, Query, TextField } from "./query.ts";

export function isTextField(name: string): name is TextField {
  return ["from", "to", "subject", "body"].includes(name);
}

/** What `name:value` stands for, where the value is not words; or else what is wrong with it. */
export function conditionOf(name: string, value: string): Query | string {
  if (name === "id") return { kind: "id", messageId: `<${value.replace(/^<|>$/g, "")}>` };
  if (name === "group") return { kind: "group", pattern: value };
  if (name === "mark" || name === "label") return markCondition(name === "label" ? `label:${value}` : value);
  return name === "score" ? scoreCondition(value) : dateCondition(name === "since" ? ">=" : "<", value);
}

function markCondition(written: string): Query | string {
  const mark = written.replace(/^[^:]*/, (name) => name.toLowerCase());
  if (mark === "unread") return { kind: "not", part: { kind: "mark", mark: "read" } };
  if (mark === LOW_SCORE || isMark(mark)) return { kind: "mark", mark };
  return `expected a mark: unread, ${MARKS.join(", ")}, ${LOW_SCORE} or label:NAME`;
}

function scoreCondition(written: string): Query | string {
  const [, comparison = "=", digits] = /^([<>]=?|=)?([+-]?\d{1,15})$/.exec(written) ?? [];
  if (digits === undefined) return "expected a score such as >10, <=-5 or 0";
  return { kind: "score", comparison: comparison as Comparison, value: Number(digits) };
}

function dateCondition(comparison: Comparison, written: string): Query | string {
  const value = parseDate(/^\d{4}$/.test(written) ? `${written}-01` : written);
  return value === null ? "expected a date such as 2024-03-01" : { kind: "date", comparison, value };
}
