import fc from "fast-check";
import { expect, test } from "vitest";
import { parseScoreFile } from "../../../formats/score/parse.ts";

const parse = (text) => parseScoreFile("all.SCORE", text);
const matches = (file) => file.rules.map((rule) => rule.condition.match);

test("an entry has its place, its defaults and the short name of its type", () => {
  const text = '(("From"\n  ("ada")\n  ("^b" -5 739000 Regexp)))';
  const [first, second] = parse(text).rules;
  expect(first).toMatchObject({ line: 2, score: 1000, day: null, condition: { key: "from", type: "s" } });
  expect(second).toMatchObject({ line: 3, score: -5, day: 739000, condition: { match: "^b", type: "R" } });
  expect(text.slice(second.start, second.end)).toBe('("^b" -5 739000 Regexp)');
});

test("atoms are read, and Gnus's own notes pass without a word", () => {
  const file = parse(`((mark -5) (orphan nil) (files "a" "b") (exclude-files "c") (read-only t)
    (adapt ignore) (adapt-file "d") (touched nil) (decay 739000))`);
  expect(file).toMatchObject({ files: ["a", "b"], excludeFiles: ["c"], readOnly: true, adaptFile: "d", problems: [] });
  expect(file.thresholds).toEqual({ mark: { value: -5, line: 1 } });
  expect(file.adapt).toMatchObject([{ name: "ignore" }]);
});

test.each([
  ['("subject" ("a" 1 nil x))', 'unknown match type "x" (use s, r, e, f or w). The other rules still apply.'],
  ['("subject" ("a" 1 nil "s"))', "must not be in quotes"],
  ['("subject" ("a" 1 r))', "the match type comes fourth"],
  ['("subject" ("a" 1.5))', "not a whole number"],
  ['("subject" (5 1))', "expected text in double quotes"],
  ['("subject" "a")', "expected a list"],
  ['("subject" ("a" . 1))', "expected a list"],
  ['("subject" ("[a" 1 nil r))', "[a"],
  ['("subject" ("a" 1 nil s "To"))', "only an extra entry"],
  ['("lines" ("5" 1))', "expected a number"],
  ['("lines" (5 1 nil s))', "use <, <=, =, >= or >"],
  ['("date" ("soon" 1 nil at))', '"soon" is not a date'],
  ['("to" ("a" 1))', 'unknown key "to"'],
  ["(marc 5)", 'unknown key "marc"'],
  ['(mark "5")', "mark needs a number"],
  ["(files other)", "must be in double quotes"],
  ["(eval (ding))", "eval is never run"],
  ["(local (a 1))", "local is never run"],
  ['("from" ("second" 1))', "merge it into the one on line 1"],
  ['((xor ("from" "a")) 1)', 'unknown operator "xor"'],
  ["((!) 1)", "expected a list"],
  ["stray", "expected a list"],
])("%s costs only itself", (bad, message) => {
  const file = parse(`(("from" ("before" 1))\n${bad}\n("xref" ("after" 1)))`);
  expect(matches(file)).toEqual(["before", "after"]);
  expect(file.problems).toEqual([{ file: "all.SCORE", line: 2, message: expect.stringContaining(message) }]);
});

test.each([")", '("subject" ("late" 1)))', "()"])("%s after the first list is reported and does no harm", (rest) => {
  const file = parse(`(("from" ("a \\" )" 1))) ; )\n${rest}`);
  expect([matches(file), file.problems.map((problem) => problem.line)]).toEqual([['a " )'], [2]]);
});

test.each(['(("from" ("a" 1)', '("from" ("a" 1))', "words"])("%s gives no rules and one problem", (text) => {
  expect(parse(text)).toMatchObject({ rules: [], problems: [{ line: 1 }] });
});

test.each(["", "; nothing yet\n", "()", "nil"])("%j is an empty file", (text) => {
  expect(parse(text)).toMatchObject({ rules: [], problems: [] });
});

test("no text makes it throw", () => {
  const token = fc.constantFrom(
    ...'( ( ( ) ) ) "from" "date" "\\\\(" " 1 nil r < & ! 1- . mark files ; [ ]'.split(" "),
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 30 }), (tokens) => {
      for (const problem of parse(`((${tokens.join(" ")}))`).problems)
        expect(problem.message).toMatch(/still apply\.$/);
    }),
    { seed: 1, numRuns: 500 },
  );
});
