import { excerpt, FormatError } from "../errors.ts";
import { hashText } from "../hash.ts";
import { printDatum } from "../lisp/print.ts";
import { readForms } from "../lisp/read.ts";
import { parseKey } from "./parse-condition.ts";
import { parseScoreFile } from "./parse.ts";
import type { Condition, Key, MatchType, Rule } from "./rules.ts";

export interface NewEntry {
  key: Key;
  match: string | number;
  score: number;
  type?: MatchType;
  header?: string;
  day: number | null;
}

/** `lisp` is the text of exactly one advanced rule. */
export type NewRule = NewEntry | { lisp: string };

/** Gnus puts the name into a regexp as it is. */
const HEADER_NAME = /^\w[\w-]*$/;

/** Match, score, day, type and header, as far as the entry needs them. */
export function printItems({ match, score, day, type, header }: NewEntry): string[] {
  const name = type ?? (header === undefined ? "nil" : "s");
  const items = [
    printDatum(typeof match === "string" ? { type: "string", value: match } : { type: "number", value: match }),
    printDatum({ type: "number", value: score }),
    day === null ? "nil" : printDatum({ type: "number", value: day }),
    printDatum({ type: "symbol", name }),
    header === undefined ? "nil" : printDatum({ type: "string", value: header }),
  ];
  return items.slice(0, items.findLastIndex((item) => item !== "nil") + 1);
}

export function printEntry(entry: NewEntry): string {
  return `(${printItems(entry).join(" ")})`;
}

/** The rule as it is written, and as it will be read. Throws if it would not be read as one sound rule. */
export function checkRule(rule: NewRule): { printed: string; parsed: Rule } {
  if ("header" in rule && rule.header !== undefined && !HEADER_NAME.test(rule.header))
    throw new FormatError(`${excerpt(rule.header)} is not the name of a header (write one such as "To")`);
  const printed = "lisp" in rule ? oneAdvancedRule(rule.lisp) : printEntry(rule);
  const element = "lisp" in rule ? printed : `("${parseKey(rule.key)}" ${printed})`;
  const { rules, problems } = parseScoreFile("", `(${element})`);
  if (rules[0] && !problems[0]) return { printed, parsed: rules[0] };
  throw new FormatError(problems[0]?.message.replace(/\. The other \w+ still apply\.$/, "") ?? "the rule is empty");
}

function oneAdvancedRule(written: string): string {
  // As its file will be read, where a carriage return too ends a comment.
  const lisp = written.replace(/\r\n?/g, "\n");
  const [form, second] = readForms(lisp);
  if (!second && form?.type === "list" && form.items[0]?.type === "list" && form.items.length <= 2)
    return lisp.slice(form.start, form.end);
  throw new FormatError('expected one advanced rule, such as ((& ("from" "Ada") ("subject" "kiln")) 10)');
}

/** A text that two conditions share only if they are the same. Ids are made from it, so it must not change. */
export function fingerprint(condition: Condition): string {
  switch (condition.kind) {
    case "test":
      return JSON.stringify([condition.key, condition.type, condition.match, condition.header?.toLowerCase()]);
    case "not":
      return `not(${fingerprint(condition.of)})`;
    case "ancestor":
      return `${condition.steps}(${fingerprint(condition.of)})`;
    default:
      return `${condition.kind}(${condition.of.map(fingerprint).join()})`;
  }
}

/**
 * An id for each of one file's rules, made from what the rule says rather than where it stands. A temporary entry's
 * day and score are left out, since use, decay and learning change them. Twins are numbered in order.
 */
export function ruleIds(rules: readonly Rule[]): string[] {
  const counts = new Map<string, number>();
  return rules.map(({ advanced, condition, score, day }) => {
    const id = hashText(`${advanced} ${day === null ? score : "temporary"} ${fingerprint(condition)}`).toString(36);
    const count = (counts.get(id) ?? 0) + 1;
    counts.set(id, count);
    return count === 1 ? id : `${id}-${count}`;
  });
}
