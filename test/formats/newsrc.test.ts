import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readForms } from "../../formats/lisp/read.ts";
import { translateParameters } from "../../formats/newsrc/parameters.ts";
import { parseNewsrc } from "../../formats/newsrc/parse.ts";
import { gnusName } from "../../formats/newsrc/state.ts";
import { fromSpans, printRange } from "../../formats/ranges.ts";
import { input } from "../support/local-stores.ts";

const parse = (text) => parseNewsrc(Buffer.from(text));
const groupsOf = ({ servers }) =>
  Object.fromEntries(servers.flatMap((server) => server.groups.map((group) => [gnusName(server, group.name), group])));

test("finds the levels and ranges that Gnus finds in a .newsrc.eld", () => {
  const state = parseNewsrc(readFileSync(input("newsrc/newsrc.eld")));
  const { "nndraft:drafts": _, ...expected } = JSON.parse(readFileSync(input("newsrc/expected.json"), "utf8")).groups;
  const groups = groupsOf(state);
  expect(Object.keys(groups).sort()).toEqual(Object.keys(expected).sort());
  for (const [name, { level, read, marks }] of Object.entries(expected)) {
    const { score: _score, bookmark: _bookmark, unexist: _unexist, ...plain } = marks;
    const ranges = Object.entries({ read, ...plain }).map(([mark, spans]) => [mark, fromSpans(spans)]);
    expect(groups[name]).toMatchObject({ level, marks: Object.fromEntries(ranges) });
  }
  expect(JSON.stringify(state)).not.toContain("hunter2");
});

test.each([
  ["a.b: 1-5,9", 3, "1-5,9"],
  ["a.b:1 - 3, 2,,7,", 3, "1-3,7"],
  ["a.b! 0-0", 6, ""],
  ["a.b: 1-0", 3, ""],
  ["a.b: 0-4\r\na.b! 9", 3, "1-4,9"],
  ["\ufeffa.b: 1-99999999999999999999", 3, `1-${2 ** 48}`],
])("reads the .newsrc line %j", (text, level, read) => {
  const group = groupsOf(parse(text))["a.b"];
  expect([group.level, printRange(group.marks.read)]).toEqual([level, read]);
});

test("lists the lines that it cannot use, and takes a whole server's list of unread groups as killed", () => {
  const untouched = Array.from({ length: 1001 }, (_, index) => `alt.n${index}!\n`).join("");
  const state = parse(`options -n !alt\na.b: 1-x\nnnimap+w:Sent Items: 4\n${untouched}`);
  expect(state.omissions.map(({ where }) => where)).toEqual(["line 1", "line 2"]);
  expect(Object.keys(groupsOf(state))).toEqual(["nnimap+w:Sent Items"]);
  expect(state.servers[1].killed).toHaveLength(1001);
});

test.each([
  ["", /names no group/],
  ["Subject: hello\n\nSome words.", /names no group/],
  ['(setq gnus-select-method \'(nntp "a"))', /does not set gnus-newsrc-alist/],
  [';; cut short\n(setq gnus-newsrc-alist \'(("a" 3', /at line 2: .*never closed/],
])("refuses %j", (text, cause) => {
  expect(() => parse(text)).toThrow(cause);
});

test.each([
  [
    '(auto-expire (total-expire) (to-list "a@b") (to-list . "c@d"))',
    { "auto-expire": true, "total-expire": false, "to-list": "a@b" },
    0,
  ],
  ["((expiry-wait . 0) (expiry-target . delete))", { "expiry-wait": 0, "expiry-target": "delete" }, 0],
  ["((expiry-wait . soon) (expiry-target lambda (g) g))", { "expiry-wait": "never", "expiry-target": null }, 2],
  [
    "((agent-predicate . true) (agent-enable-expiration . DISABLE))",
    { download: { when: "true", expireDays: "off" } },
    0,
  ],
  ["((agent-predicate or short mine) (agent-low-score . -5))", { download: { lowScore: -5 } }, 1],
  [
    '((display . [not expire]) (posting-style (name "A")))',
    { display: ["not", "expire"], "posting-style": { name: "A" } },
    0,
  ],
  ['((x (shell-command "date")) (posting-style (eval (ding))) (interval . 5))', {}, 3],
])("translates the parameters %s", (lisp, expected, omitted) => {
  const reasons = [];
  expect(translateParameters(readForms(lisp)[0], (why) => reasons.push(why))).toEqual(expected);
  expect(reasons).toHaveLength(omitted);
});
