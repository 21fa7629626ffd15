import { excerpt, FormatError } from "./errors.ts";
import { limits } from "./limits.ts";
import type { Datum } from "./lisp/datum.ts";
import { readForms } from "./lisp/read.ts";

// The download predicates of the Gnus Agent.

const TESTS = ["short", "long", "high", "low", "read", "true", "false"] as const;
const ALIASES = new Map(Object.entries({ "&": "and", "|": "or", "!": "not", t: "true", nil: "false", none: "false" }));

export type PredicateTest = (typeof TESTS)[number];
export type Predicate = PredicateTest | { operator: "and" | "or" | "not"; of: Predicate[] };

/** Reads Lisp, as in `(or high (not long))`, or the same as data: `{ or: [high, { not: long }] }` or nested lists. */
export function parsePredicate(given: unknown, depth = 0): Predicate {
  if (depth > limits.ruleDepth) throw new FormatError(`the predicate is nested deeper than ${limits.ruleDepth}`);
  if (typeof given === "string" && given.includes("(")) {
    const forms = readForms(given);
    if (forms.length !== 1) throw new FormatError("expected one predicate");
    return parsePredicate(forms.map(plain)[0], depth + 1);
  }
  if (typeof given !== "object" || given === null) {
    const test = TESTS.find((name) => name === canonical(given));
    if (test) return test;
    throw new FormatError(`unknown predicate ${excerpt(String(given))} (use ${TESTS.join(", ")}, and, or, not)`);
  }
  const entries: [string, unknown][] = Object.entries(given);
  const [head, ...rest] =
    Array.isArray(given) || entries.length !== 1 ? entries.map(([, value]) => value) : entries.flat(2);
  const operator = (["and", "or", "not"] as const).find((name) => name === canonical(head));
  if (!operator && rest.length === 0 && Array.isArray(given)) return parsePredicate(head ?? false, depth + 1);
  if (!operator || (operator === "not" && rest.length !== 1))
    throw new FormatError("expected and, or, or not with one predicate");
  return { operator, of: rest.map((part) => parsePredicate(part, depth + 1)) };
}

function canonical(name: unknown): string {
  return ALIASES.get(String(name)) ?? String(name);
}

function plain(datum: Datum): unknown {
  if (datum.type === "list" || datum.type === "vector") return datum.items.map(plain);
  return datum.type === "symbol" ? datum.name : datum.value;
}

export function holds(predicate: Predicate, facts: Record<PredicateTest, boolean>): boolean {
  if (typeof predicate === "string") return facts[predicate];
  const results = predicate.of.map((part) => holds(part, facts));
  return predicate.operator === "and"
    ? !results.includes(false)
    : results.includes(true) === (predicate.operator === "or");
}

/** Whether passing the test can count in an article's favour: in `low`, but not in `(not low)`. */
export function asksFor(predicate: Predicate, test: PredicateTest, negated = false): boolean {
  if (typeof predicate === "string") return predicate === test && !negated;
  return predicate.of.some((part) => asksFor(part, test, negated !== (predicate.operator === "not")));
}
