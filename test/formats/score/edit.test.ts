import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FormatError } from "../../../formats/errors.ts";
import { addRule, removeRules, replaceRule, ruleIds, setThreshold } from "../../../formats/score/edit.ts";
import { parseScoreFile } from "../../../formats/score/parse.ts";

const FILE = `;; Pottery
(("from"
    ;; friends
    ("Ada" 10)
    ("Bo" -5 740000 e)) ; too loud
 ("subject" ("kiln" 3))
 (mark -10))
`;
const ADVANCED = '((& ("from" "Ada") ("lines" 5 >)) 7)';
const rulesIn = (text) => parseScoreFile("a.SCORE", text).rules;
const entry = (match, more = {}) => ({ key: "from", match, score: 1, day: null, ...more });

describe("adding", () => {
  test.each([
    [entry("Cy"), "e)) ; too loud", 'e) ; too loud\n    ("Cy" 1))'],
    [entry("Cy", { key: "subject", type: "R" }), "3))", '3)\n            ("Cy" 1 nil R))'],
    [entry(9, { key: "lines", day: 7 }), "-10))", '-10)\n ("lines"\n    (9 1 7)))'],
    [entry("x", { key: "extra", header: "To" }), "-10))", '-10)\n ("extra"\n    ("x" 1 nil s "To")))'],
    [{ lisp: ` ${ADVANCED} ; why` }, "-10))", `-10)\n ${ADVANCED})`],
  ])("%j follows the layout", (rule, before, after) => {
    const { text, start } = addRule(FILE, rule);
    expect(text).toBe(FILE.replace(before, after));
    expect(rulesIn(text).find((found) => found.start === start)).toMatchObject({ score: rule.score ?? 7 });
  });

  test.each([
    ["", '(("from"\n  ("Cy" 1)))\n'],
    ["; soon", '; soon\n(("from"\n  ("Cy" 1)))\n'],
    ["nil\n", '(("from"\n  ("Cy" 1)))\n'],
    ["(; soon\n)", '(; soon\n ("from"\n  ("Cy" 1))\n)'],
    ['(("From"\n\t("Ada") ; a\n))', '(("From"\n\t("Ada") ; a\n\t("Cy" 1)\n))'],
  ])("to %j", (text, expected) => {
    expect(addRule(text, entry("Cy"))).toEqual({ text: expected, start: expected.indexOf('("Cy"') });
  });

  test("merging adds to an entry with the same test and permanence", () => {
    const merged = (rule) => addRule(FILE, rule, { merge: true });
    expect(merged(entry("Ada", { type: "s" }))).toEqual({
      text: FILE.replace('"Ada" 10', '"Ada" 11'),
      start: FILE.indexOf('("Ada"'),
    });
    expect(merged(entry("Bo", { type: "e", day: 740_009 })).text).toBe(FILE.replace("-5 740000", "-4 740009"));
    expect(merged(entry("Ada", { score: -10 }))).toEqual({ text: FILE.replace('    ("Ada" 10)\n', ""), start: -1 });
    expect(rulesIn(merged(entry("Ada", { day: 1 })).text)).toHaveLength(4);
    expect(rulesIn(merged(entry("Ada", { type: "e" })).text)).toHaveLength(4);
    expect(addRule('(("from" ("Ada")))', entry("Ada"), { merge: true }).text).toBe('(("from" ("Ada" 1001)))');
  });

  test.each([
    { lisp: '(files "other.SCORE")' },
    { lisp: '("from" ("Ada" 1))' },
    { lisp: `${ADVANCED} (read-only t)` },
    { lisp: `${ADVANCED}) (` },
    { lisp: "((eval (beep)) 1)" },
    { lisp: "(nil 1)" },
    { lisp: "" },
    entry("a\\(", { type: "r" }),
    entry("Ada", { score: 1.5 }),
    entry("Ada", { day: NaN }),
    entry("Ada", { type: "<" }),
    entry("Ada", { key: "sender" }),
    entry("Ada", { header: "To" }),
    entry("Ada", { key: "extra", header: ".*" }),
    entry("many", { key: "lines" }),
  ])("%j is refused", (rule) => {
    expect(() => addRule(FILE, rule)).toThrow(FormatError);
    expect(() => replaceRule(FILE, rulesIn(FILE)[0], rule)).toThrow(FormatError);
  });
});

test.each(['\n(("from" ("Ada" 1))', '\n("from" ("Ada" 1))', "\nwords"])("the broken file %j is not edited", (text) => {
  expect(() => addRule(text, entry("Cy"))).toThrow("line 2");
  expect(() => removeRules(text, [])).toThrow("line 2");
  expect(() => setThreshold(text, "mark", 1)).toThrow("line 2");
});

describe("replacing", () => {
  test("keeps the place, and the comments inside an entry", () => {
    const [, bo] = rulesIn(FILE);
    expect(replaceRule(FILE, bo, entry("Cy"))).toEqual({
      text: FILE.replace('"Bo" -5 740000 e', '"Cy" 1'),
      start: bo.start,
    });
    const text = '(("from" ("Ada" ; why\n 2 5 e)))';
    expect(replaceRule(text, rulesIn(text)[0], entry("Cy")).text).toBe('(("from" ("Cy" ; why\n 1 nil nil)))');
  });

  test("moves a rule whose key changes", () => {
    const { text, start } = replaceRule(FILE, rulesIn(FILE)[2], { lisp: ADVANCED });
    expect(text).toBe(FILE.replace(' ("subject" ("kiln" 3))\n', "").replace("-10))", `-10)\n ${ADVANCED})`));
    expect(start).toBe(text.indexOf(ADVANCED));
  });

  test("refuses a rule from another version of the text", () => {
    expect(() => replaceRule(`\n${FILE}`, rulesIn(FILE)[0], entry("Cy"))).toThrow("no longer on line 4");
  });
});

test.each([
  ['(("from" ; a\n  ("x")\n  ("x")))', '(("from" ; a\n  ))'],
  ['(("from"\n  ("x") ; a\n  ("y")))', '(("from"\n  ; a\n  ("y")))'],
  ['(("from" ("x") ("y") ("x")))', '(("from" ("y")))'],
  ['(("from" ("x"))\n (mark 1))', "((mark 1))"],
  ['(("from" ("x")) ("from" ("ignored")))', '(("from") ("from" ("ignored")))'],
])("removing from %j", (text, expected) => {
  const doomed = rulesIn(text).filter((rule) => rule.condition.match === "x");
  expect(removeRules(text, doomed)).toBe(expected);
});

test("thresholds are changed, added and removed", () => {
  expect(setThreshold(FILE, "mark", 5)).toBe(FILE.replace("-10", "5"));
  expect(setThreshold(FILE, "expunge", -9)).toBe(FILE.replace("-10))", "-10)\n (expunge -9))"));
  expect(setThreshold(FILE, "mark", null)).toBe(FILE.replace("\n (mark -10)", ""));
  expect(setThreshold("((mark 1) (mark 2))", "mark", null)).toBe("()");
  expect(setThreshold("", "orphan", 1)).toBe("((orphan 1))\n");
  expect(() => setThreshold(FILE, "mark", NaN)).toThrow(FormatError);
});

test("ids outlast other edits, renewal and decay, and tell twins apart", () => {
  const ids = ruleIds(rulesIn(FILE));
  const changed = `; new\n${FILE.replace("-5 740000", "-2 740009").replace('("Ada"', '("Ada" 11) ("Ada"')}`;
  expect(ruleIds(rulesIn(changed)).slice(1)).toEqual(ids);
  expect(ruleIds(rulesIn(addRule(FILE, entry("Ada", { score: 10 })).text))).toEqual(ids.toSpliced(2, 0, `${ids[0]}-2`));
});

test("in any layout, an edit changes just its own rule and keeps every comment", () => {
  const tokens = '( ( "from" ("a") ("b"2()e) ("c") ) ( "subject" ("d") ) (("from""e")1) (mark\t1) )'.split(" ");
  const gap = fc.constantFrom("", " ", "\n", "\n\n\t", " ;note)\n", "\n  ;note(\n  ");
  const gaps = fc.array(gap, { minLength: tokens.length, maxLength: tokens.length });
  const match = fc.string({ unit: fc.constantFrom('"', "\\", ")", "(", ";", "\n", "\r", "é", "$&") });
  const key = fc.constantFrom("from", "subject", "xref");
  const property = fc.property(gaps, fc.subarray([0, 1, 2, 3, 4]), match, key, (blanks, chosen, words, newKey) => {
    const text = tokens.map((token, index) => token + blanks[index]).join("");
    const rules = rulesIn(text);
    const ids = ruleIds(rules);
    const check = (edited, start, removed) => {
      const file = parseScoreFile("a.SCORE", edited);
      expect(file).toMatchObject({ problems: [], thresholds: { mark: { value: 1 } } });
      expect(edited.match(/;note./g)).toEqual(text.match(/;note./g));
      const others = file.rules.filter((rule) => rule.start !== start);
      expect(ruleIds(others)).toEqual(ids.filter((_, index) => !removed.includes(index)));
      return file.rules.find((rule) => rule.start === start)?.condition;
    };
    const rule = entry(words, { key: newKey });
    const added = addRule(text, rule);
    const replaced = replaceRule(text, rules[chosen[0] ?? 0], rule);
    const doomed = chosen.map((index) => rules[index]);
    expect(check(added.text, added.start, [])).toMatchObject({ key: newKey, match: words });
    expect(check(replaced.text, replaced.start, [chosen[0] ?? 0])).toMatchObject({ key: newKey, match: words });
    check(removeRules(text, doomed), -1, chosen);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});
