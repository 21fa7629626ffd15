import fc from "fast-check";
import { expect, test } from "vitest";
import { readForms } from "../../../formats/lisp/read.ts";
import { parseOverview } from "../../../formats/overview.ts";
import { learn } from "../../../formats/score/adapt.ts";
import { parseScoreFile } from "../../../formats/score/parse.ts";

const ADA = "Ada <ada@example.org>";
const HEAD = "Message-ID: <one@example.org>\nDate: 4 Mar 2024 09:00 +0000";
const taught = (lesson, { sign = 1, from = ADA, subject = "Re: Kiln logs (long)" } = {}) => ({
  overview: parseOverview(Buffer.from(`From: ${from}\nSubject: ${subject}\n${HEAD}\n\nbody\n`)),
  lesson,
  sign,
});
const learnt = (text, lessons, more = {}) =>
  learn(text, lessons, { lines: true, words: false, rules: null, today: 100, ...more });
const entriesIn = (text) =>
  parseScoreFile("a.ADAPT", text).rules.map(
    ({ condition: { key, match, type }, score }) => `${key} ${type} ${match} ${score}`,
  );

test("a first lesson makes the file", () => {
  expect(learnt("", [taught("read")])).toBe(
    `(("from"\n  ("${ADA}" 5 100 s))\n ("subject"\n  ("Kiln logs" 30 100 f)))\n`,
  );
});

test.each([
  ["read", [`from s ${ADA} 5`, "subject f Kiln logs 30", "subject w kiln 30", "subject w logs 30"]],
  ["ticked", [`from s ${ADA} 5`, "subject f Kiln logs 30", "subject w kiln 30", "subject w logs 30"]],
  ["killed", [`from s ${ADA} -4`, "subject f Kiln logs -20", "subject w kiln -20", "subject w logs -20"]],
  ["caught-up", ["subject f Kiln logs -10", "subject w kiln -10", "subject w logs -10"]],
  ["dormant", []],
  ["expirable", []],
])("what %s teaches", (lesson, entries) => {
  expect(entriesIn(learnt("", [taught(lesson)], { words: true }))).toEqual(entries);
});

test("short headers are matched exactly, and empty ones not at all", () => {
  const lessons = [
    taught("read", { from: "a@b.org", subject: "Re: Glaze" }),
    taught("read", { from: "", subject: "" }),
  ];
  expect(entriesIn(learnt("", lessons))).toEqual(["from e a@b.org 5", "subject e Re: Glaze 30"]);
});

test("a word counts each time, without digits and common words", () => {
  const text = learnt("", [taught("read", { subject: "The kiln's cone6, Cone 10" })], { lines: false, words: true });
  expect(entriesIn(text)).toEqual(["subject w kiln's 30", "subject w cone 60"]);
});

test("lessons add up in temporary entries, and the rest of the file stays", () => {
  const text = `; mine\n(("from" ("${ADA}" 1) ("${ADA}" nil 90 s)) ("subject" ("Kiln logs" 2 90 f)))`;
  expect(learnt(text, [taught("read"), taught("killed")])).toBe(
    text.replace("nil 90", "1001 100").replace("2 90", "12 100"),
  );
});

test("taking back a lesson whose entries have expired teaches nothing", () => {
  expect(learnt("()", [taught("read", { sign: -1 })])).toBe("()");
});

test.each([
  "(gnus-read-mark (followup 2) (lines 3) (date 4) (nonsense 5) (from)) (gnus-killed-mark)",
  "((?R (followup 2) (lines 3) (date 4)))",
])("the rules %s replace the defaults", (rules) => {
  expect(
    entriesIn(learnt("", [taught("read"), taught("killed"), taught("ticked")], { rules: readForms(rules) })),
  ).toEqual(["references s <one@example.org> 2", "lines = 1 3", "date at Mon, 04 Mar 2024 09:00:00 GMT 4"]);
});

test("(adapt t) means the defaults", () => {
  expect(learnt("", [taught("read")], { rules: readForms("t") })).toBe(learnt("", [taught("read")]));
});

test("a read-only file is left alone, and a broken one is not overwritten", () => {
  expect(learnt("((read-only t))", [taught("read")])).toBe("((read-only t))");
  expect(() => learnt('(("from"', [taught("read")])).toThrow("line 1");
});

test("lessons teach the same together as one by one, and the last can be taken back", () => {
  const subject = fc.constantFrom("Glaze", 'The "kiln" \\ glaze)', "Re: Kiln logs", "Kiln logs (2)");
  const lesson = fc.tuple(fc.constantFrom("read", "killed", "caught-up"), fc.record({ subject }));
  const property = fc.property(fc.array(lesson), lesson, (earlier, last) => {
    const options = { words: true };
    const lessons = earlier.map((pair) => taught(...pair));
    const text = learnt("", lessons, options);
    const counting = (file) => new Set(entriesIn(file).filter((entry) => !entry.endsWith(" 0")));
    expect(counting(lessons.reduce((file, one) => learnt(file, [one], options), ""))).toEqual(counting(text));
    const more = learnt(text, [taught(...last)], options);
    expect(counting(learnt(more, [{ ...taught(...last), sign: -1 }], options))).toEqual(counting(text));
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});
