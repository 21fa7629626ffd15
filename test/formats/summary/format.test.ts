import fc from "fast-check";
import { expect, test } from "vitest";
import { widthOf } from "../../../formats/display-width.ts";
import { FormatError } from "../../../formats/errors.ts";
import { parseOverview } from "../../../formats/overview.ts";
import { compileFormat } from "../../../formats/summary/format.ts";

const HEAD = {
  From: "Ada Byron <ada@example.org>",
  To: '"Doe, Jo" <jo@example.org>, kim@example.org',
  Cc: "=?utf-8?q?M=C3=BCller=2C_Li?= <li@example.org>",
  Subject: "Kilns",
  Date: "Sun, 3 Mar 2024 23:05:09 +0000",
  "Message-ID": "<1@example.org>",
};

function line(format, { head = {}, style = {}, ...rest } = {}) {
  const fields = Object.entries({ ...HEAD, ...head }).filter(([, value]) => value !== null);
  const overview = parseOverview(Buffer.from(`${fields.map((field) => field.join(": ")).join("\n")}\n\none\ntwo\n`));
  return compileFormat(format, style)({ overview, ...rest });
}

test.each([
  ["%c %l", "8 2"],
  ["%w %d %m %M %y", "Sunday 3 March 3 2024"],
  ["%h|%H|%z", "23:05:09|23:05|+0000"],
  ["%f|%F", "ada@example.org|Ada Byron"],
  ["%i %n %S", "<1@example.org> 7 -5"],
  ["%I%s", "    Kilns"],
  ["%L", "clay, to do"],
  ["%t", "jo@example.org, kim@example.org, li@example.org"],
  ["%T", "Doe, Jo, kim@example.org, Müller, Li"],
  ["%*100%%\n", "*100%\n"],
  ["%7s|%-7s|%.3s|%-5.3m|%2s|%.0s", "  Kilns|Kilns  |Kil|Mar  |Kilns|"],
  ["%02d %04S %06s", "03 -005  Kilns"],
])("%j gives %j", (format, expected) => {
  expect(line(format, { number: 7, score: -5, depth: 2, marks: ["label:clay", "label:to do", "tick"] })).toBe(expected);
});

test.each([
  [[], "U   |U      "],
  [["recent"], "N   |N      "],
  [["read", "recent", "forward", "label:written"], " WZ |  z  w "],
  [["deleted", "reply", "forward", "resent", "save", "label:written", "edited"], "DFRE|Drzbfwe"],
])("the marks %j are the attributes %j", (marks, expected) => {
  expect(line("%a|%A", { marks })).toBe(expected);
});

test.each([
  ["日本語の件名", "日本 "],
  ["e\u0301e\u0301e\u0301e\u0301e\u0301e\u0301", "e\u0301e\u0301e\u0301e\u0301e\u0301"],
  ["👩‍👩‍👧🇳🇴👍🏽", "👩‍👩‍👧🇳🇴 "],
])("%s is cut by display width", (Subject, expected) => {
  expect(line("%-5.5s", { head: { Subject } })).toBe(expected);
});

test("a field with both widths always has that width", () => {
  const fits = fc.property(fc.string({ unit: "grapheme" }), fc.integer({ min: 1, max: 20 }), (Subject, columns) => {
    expect(widthOf(line(`%${columns}.${columns}s`, { head: { Subject } }))).toBe(columns);
  });
  fc.assert(fits, { seed: 1 });
});

test.each([
  ["undisclosed-recipients:;", ""],
  ["potters: a@example.org, B <b@example.org>;, c@example.org (C)", "a@example.org, b@example.org, c@example.org"],
  ['"a@b, c" <d@example.org>, , e@example.org,', "d@example.org, e@example.org"],
  ["root, daemon", "root, daemon"],
  [null, "craft.clay, craft.glass"],
])("the recipients in %j are %j", (To, expected) => {
  expect(line("%t", { head: { To, Cc: null, Newsgroups: "craft.clay,craft.glass" } })).toBe(expected);
});

test("an uninteresting sender gives way to the recipients, if there are any", () => {
  const style = { isUninteresting: ({ address }) => address === "ada@example.org" };
  expect(line("%F|%f", { style, head: { To: null } })).toBe("To: Müller, Li|To: li@example.org");
  expect(line("%F", { style, head: { To: null, Cc: null } })).toBe("Ada Byron");
});

test("what an article lacks is empty, and its text is never read as a format", () => {
  expect(line("%d%m%y%z%n|%s", { head: { Date: null, Subject: "%n $&" } })).toBe("|%n $&");
});

test("a user's specifier stands for a format", () => {
  expect(line("%12UD", { style: { userSpecifiers: { D: "%y-%02M-%02d" } } })).toBe("  2024-03-03");
});

test.each(["%q", "%-10.4q", "%", "%5", "%U", "%UA", "%9999s", "%.9999s", "%😀"])("%j is refused by name", (bad) => {
  expect(() => compileFormat(`%n ${bad}`)).toThrow(FormatError);
  expect(() => compileFormat(`%n ${bad}`)).toThrow(`"${bad}"`);
});
