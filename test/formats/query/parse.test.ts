import fc from "fast-check";
import { expect, test } from "vitest";
import { FormatError } from "../../../formats/errors.ts";
import { parseQuery } from "../../../formats/query/parse.ts";
import { queryLike } from "../../support/queries.ts";

function print(query) {
  if (query.parts) return `(${query.kind} ${query.parts.map(print).join(" ")})`;
  if (query.part) return `(not ${print(query.part)})`;
  if (query.kind !== "phrase") return Object.values(query).join(" ");
  return `${query.field ?? ""}[${query.words.join(" ")}]${query.prefix ? "*" : ""}`;
}

test.each([
  ["a b or c", "(or (and [a] [b]) [c])"],
  ["a AND (b OR c) -d", "(and [a] (or [b] [c]) (not [d]))"],
  ["not not a", "(not (not [a]))"],
  ["-(a b)", "(not (and [a] [b]))"],
  ['"Fire the k"* “or”', "(and [fire the k]* [or])"],
  ["and a and", "(and [and] [a] [and])"],
  ["salt & pepper - x", "(and [salt] [pepper] [x])"],
  ["++", "[]"],
  ["(open() or close());", "(or [open] [close])"],
  ["Re: http://example.org/a", "(and [re] [http example org a])"],
  ["From:ada@example.org", "from[ada example org]"],
  ["subject:(a or -b) c", "(and (or subject[a] (not subject[b])) [c])"],
  ["subject:not", "subject[not]"],
  ["id:a@b id:<c@d>", "(and id <a@b> id <c@d>)"],
  ['group:"mail:To ""do"""', 'group mail:To "do"'],
  ["mark:Unread mark:label:Due label:x", "(and (not mark read) mark label:Due mark label:x)"],
  ["score:-5 score:>=+2", "(and score = -5 score >= 2)"],
  ["since:1970-01-02 before:1971", "(and date >= 86400000 date < 31536000000)"],
])("%s", (source, tree) => expect(print(parseQuery(source))).toBe(tree));

test.each([
  ["", "character 1 (its end): expected a word"],
  ["(kiln or", "character 9 (its end): expected a word"],
  ["😀 (a b", 'character 3 ("(a b"): this parenthesis is not closed'],
  ["a) b", 'character 2 (") b"): this parenthesis closes nothing'],
  ['a "b', 'character 3 ("\\"b"): this quote is not closed'],
  ["or a", 'character 1 ("or a"): expected a word before "or"'],
  ["from:", 'expected a value after "from:"'],
  ["a since:2024-02-30", 'character 9 ("2024-02-30"): expected a date'],
  ["score:high", "expected a score"],
  ["mark:tik", "expected a mark"],
  ["(".repeat(4000), "nested deeper than 32"],
  ["not ".repeat(1000), "nested deeper than 32"],
  ["a ".repeat(201), "more than 200 terms"],
  ["a".repeat(5000), "longer than 4096"],
])("a broken query is refused with its place: %#", (source, message) => {
  expect(() => parseQuery(source)).toThrow(message);
});

test("any text is read or refused", () => {
  const outcome = (source) => {
    try {
      return parseQuery(source) && "read";
    } catch (error) {
      return error instanceof FormatError && /^Bad search at character \d+ /.test(error.message) ? "refused" : error;
    }
  };
  const anything = fc.oneof(queryLike, fc.string({ unit: "binary" }));
  const outcomes = fc.sample(anything, { seed: 1, numRuns: 3000 }).map(outcome);
  expect(new Set(outcomes)).toEqual(new Set(["read", "refused"]));
});
