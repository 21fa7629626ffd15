import { parseDate } from "../dates.ts";
import { compileEmacsRegexp } from "../emacs-regexp/compile.ts";
import { excerpt, FormatError } from "../errors.ts";
import { limits } from "../limits.ts";
import { isNil, type Form } from "../lisp/datum.ts";
import { printDatum } from "../lisp/print.ts";
import { KEYS, MATCH_TYPES, type Condition, type Key, type MatchType, type Test } from "./rules.ts";

/** The parts of a test, which plain entries and advanced rules write in different places. */
export interface WrittenTest {
  match: Form | undefined;
  type: Form | undefined;
  header: Form | undefined;
}

export function shown(form: Form | undefined): string {
  if (form?.type === "string") return excerpt(form.value);
  return excerpt(form ? printDatum(form) : "nil");
}

export function itemsOf(form: Form | undefined, example: string): Form[] {
  if (form?.type === "list" && isNil(form.tail)) return form.items;
  throw new FormatError(`expected a list such as ${example}, but found ${shown(form)}`);
}

export function parseKey(name: string): Key {
  const key = KEYS.find((known) => known === name.toLowerCase());
  if (key) return key;
  throw new FormatError(`unknown key ${excerpt(name)} (use ${KEYS.join(", ")}; other headers go under extra)`);
}

export function parseTest(key: Key, written: WrittenTest): Test {
  const test: Test = { kind: "test", key, ...parseMatch(key, written) };
  const { header } = written;
  if (isNil(header)) return test;
  if (key !== "extra") throw new FormatError(`only an extra entry can name a header (remove ${shown(header)})`);
  if (header?.type === "string") return { ...test, header: header.value };
  if (header?.type === "symbol") return { ...test, header: header.name };
  throw new FormatError(`${shown(header)} is not the name of a header (write one such as "To")`);
}

function parseMatch(key: Key, { match, type }: WrittenTest): Pick<Test, "match" | "type"> {
  const name = isNil(type) ? undefined : type?.type === "symbol" ? type.name : "";
  const among = (types: readonly MatchType[], wanted: string, advice: string): MatchType => {
    const found = types.find((known) => known === wanted);
    if (found) return found;
    if (type?.type === "string") throw new FormatError(`the match type ${shown(type)} must not be in quotes`);
    throw new FormatError(`unknown match type ${shown(type)} (use ${advice})`);
  };
  if (key === "lines" || key === "chars") {
    return { type: among(["<", "<=", "=", ">=", ">"], name ?? ">", "<, <=, =, >= or >"), match: numberIn(match) };
  }
  if (key !== "date") {
    // Gnus goes by the first letter, so "regexp", "regex" and "r" are one type.
    const letter = /^[serfw]/i.exec(name ?? "s")?.[0] ?? "";
    const found = among(MATCH_TYPES, letter, "s, r, e, f or w");
    return { type: found, match: textIn(match, found) };
  }
  const short = (name ?? "before").replace(/^(r)egexp$/i, "$1");
  const found = among(["before", "at", "after", "r", "R", "<", ">"], short, "before, at, after, regexp, < or >");
  return { type: found, match: found === "<" || found === ">" ? numberIn(match) : textIn(match, found) };
}

function numberIn(match: Form | undefined): number {
  if (match?.type === "number" && Number.isFinite(match.value)) return match.value;
  throw new FormatError(`expected a number to compare with, but found ${shown(match)}`);
}

function textIn(match: Form | undefined, type: MatchType): string {
  if (match?.type !== "string") throw new FormatError(`expected text in double quotes, but found ${shown(match)}`);
  if (type === "r" || type === "R") compileEmacsRegexp(match.value, { foldCase: type === "r" });
  if ((type === "before" || type === "at" || type === "after") && parseDate(match.value) === null) {
    throw new FormatError(`${shown(match)} is not a date (write one such as "4 Mar 2024 09:00 +0100")`);
  }
  return match.value;
}

/** The first element of an advanced rule. */
export function parseCondition(form: Form | undefined, depth = 0): Condition {
  if (depth > limits.ruleDepth) throw new FormatError(`the rule is nested more than ${limits.ruleDepth} deep`);
  const [first, ...rest] = itemsOf(form, '("from" "Ada")');
  if (first?.type === "string") {
    const [match, type, header] = rest;
    const key = parseKey(first.value);
    return parseTest(key, { match, type, header: key === "extra" ? header : undefined });
  }
  const operator = first?.type === "symbol" ? first.name : "";
  const inner = (operand: Form | undefined): Condition => parseCondition(operand, depth + 1);
  if (operator === "&" || operator === "and") return { kind: "and", of: rest.map(inner) };
  if (operator === "|" || operator === "or") return { kind: "or", of: rest.map(inner) };
  if (operator === "!" || operator === "not" || operator === "¬") return { kind: "not", of: inner(rest[0]) };
  if (/^\^+$/.test(operator)) return { kind: "ancestor", steps: operator.length, of: inner(rest[0]) };
  if (/^\d{1,9}-$/.test(operator)) return { kind: "ancestor", steps: parseInt(operator, 10), of: inner(rest[0]) };
  throw new FormatError(`unknown operator ${shown(first)} (use &, |, !, 1- or a key in double quotes)`);
}
