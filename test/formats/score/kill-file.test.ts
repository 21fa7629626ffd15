import { expect, test } from "vitest";
import { importKillFile } from "../../../formats/score/kill-file.ts";

const rule = (more) => ({ key: "from", match: "Ada", type: "r", score: -1000, day: null, ...more });

test.each([
  ['(gnus-kill "From" "Ada")', {}],
  [String.raw`(gnus-kill "Subject" "^a\\|b" nil t)`, { key: "subject", match: String.raw`^a\|b` }],
  ['(gnus-kill "" "Ada")', { key: "body" }],
  ['(gnus-kill nil "Ada")', { key: "body" }],
  ['(gnus-kill "Cc" "Ada")', { key: "extra", header: "Cc" }],
  ['(gnus-kill "From" "Ada" \'(gnus-summary-mark-as-read nil "X"))', {}],
  ['(gnus-kill "From" "Ada" \'nil t)', {}],
  ['(gnus-kill "From" "Ada" "d")', {}],
  ['(gnus-kill "From" "Ada" "u")', { score: 1000 }],
  ['(gnus-kill "From" "Ada" #\'gnus-summary-tick-article)', { score: 1000 }],
  ['(gnus-kill "From" "Ada" \'(gnus-summary-raise-score 5))', { score: 5 }],
  ['(gnus-raise "From" "Ada" 20)', { score: 20 }],
  ['(gnus-lower "From" "Ada" 20)', { score: -20 }],
  ['(gnus-kill "From" \'("Ada" . "Mon Mar  4 12:00:00 2024"))', { day: 738_949 }],
])("%s", (text, more) => {
  expect(importKillFile(text)).toEqual({ rules: [rule(more)], problems: [] });
});

test("a list gives a rule for each regexp that is sound", () => {
  const text = '(gnus-kill "From" \'("Ada"\n"[" ("Bo" . "Mon Mar  4 12:00:00 2024")\n("Cy" . "soon")))';
  expect(importKillFile(text)).toMatchObject({
    rules: [rule({}), rule({ match: "Bo", day: 738_949 })],
    problems: [{ line: 2 }, { line: 3 }],
  });
});

test.each([
  ['(gnus-expunge "X")', "set expunge"],
  ['(if (weekend) (gnus-kill "From" "Bo"))', "is not gnus-kill"],
  ["/kiln/:j", "is not gnus-kill"],
  ['(gnus-kill "From" (concat "B" "o"))', "not a regexp"],
  ['(gnus-kill "From")', "not a regexp"],
  ['(gnus-kill header "Bo")', "in double quotes"],
  ['(gnus-kill "Lines" "^1$")', "not carried over"],
  ['(gnus-kill "From" "Bo" \'(gnus-summary-save-article))', "cannot be given as a score"],
  ['(gnus-raise "From" "Bo" (+ 1 2))', "must be a number"],
])("%s is listed, and the rest is imported", (form, cause) => {
  expect(importKillFile(`; old\n${form}\n(gnus-kill "From" "Ada")`)).toEqual({
    rules: [rule({})],
    problems: [{ line: 2, message: expect.stringContaining(cause) }],
  });
});

test("a file that cannot be read is one problem", () => {
  expect(importKillFile('\n(gnus-kill "From" "Ada"')).toMatchObject({ rules: [], problems: [{ line: 2 }] });
});
