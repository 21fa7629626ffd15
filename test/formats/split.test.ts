import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compileEmacsRegexp } from "../../formats/emacs-regexp/compile.ts";
import { splitByGroups } from "../../formats/split/by-groups.ts";
import { splitFromData } from "../../formats/split/from-data.ts";
import { splitFromLisp } from "../../formats/split/from-lisp.ts";
import { headForSplit } from "../../formats/split/head.ts";
import { place } from "../../formats/split/place.ts";

const input = (name) => readFileSync(new URL(`../inputs/split/${name}`, import.meta.url), "utf8");
const placed = (split, head, facts = {}) => place(split, headForSplit(Buffer.from(`${head}\n\nTo: body\n`)), facts);
const groups = (...args) =>
  placed(...args)
    .destinations.map(({ group }) => group)
    .sort();
const lisp = (text) => splitFromLisp(text, "split.el").split;

test.each(Object.entries(JSON.parse(input("expected.json"))))("%s splits as in Gnus", (name, byGnus) => {
  const split = lisp(input(`${name}.el`));
  const ours = input("articles.mbox")
    .split(/^(?=From )/m)
    .map((text) => {
      const { destinations } = place(split, headForSplit(Buffer.from(text)), {});
      const names = destinations.filter(({ junk }) => !junk).map(({ group }) => group);
      return [/^Message-ID: (.*)/m.exec(text)[1], destinations.length > 0 ? names.sort() : ["bogus"]];
    });
  expect(Object.fromEntries(ours)).toEqual(byGnus);
});

test.each([
  [String.raw`(to "\\(\\w+\\)@lists" "l.\\1")`, "To: A@lists.org, b@lists.org\nCc: a@lists.org", ["l.a", "l.b"]],
  [String.raw`("\\(to\\|cc\\)" "\\(a\\)b" "g.\\1.\\2")`, "To: ab", ["g.ab.a"]],
  [String.raw`(from "\\(a\\)" (& ("subject" "\\(s\\)" "x") "y.\\1"))`, "From: a\nSubject: s", ["x", "y.s"]],
  [String.raw`(from "a\\Wb" "g")`, "From: a%b", ["g"]],
  [String.raw`(("g" "a\\Wb") ("rest" ""))`, "From: a%b", ["rest"]],
  ['(("only" "^From: nobody"))', "From: a", ["only"]],
  ['(("all" "") ("g" "^From"))', "From: a", ["all", "g"]],
  ['(to "body" "g")', "From: a", []],
  ['("subject" "far" "g")', `Subject: ${"x ".repeat(1100)}far`, []],
  ['("subject" "a b$" "g")', "Subject: a\r\n\tb\r", ["g"]],
  ['("subject" "FÖR" "g")', "Subject: Faktura för mars", ["g"]],
  [`(setq nnmail-split-methods 'nnmail-split-fancy nnmail-split-fancy '(| (from "a" "g")))`, "From: a", ["g"]],
  [`'(| (! reverse (from "a" "g")) "rest")`, "From: a", ["g"]],
  ['(| (: delete-file "x") "rest")', "From: a", ["rest"]],
  ['(("f" my-test) ("bad" "[") ("rest" ""))', "From: a", ["rest"]],
])("%s", (text, head, expected) => {
  expect(groups(lisp(text), head)).toEqual(expected);
});

test.each([
  ['(| "a"\n (from "x"', /^split.el:2: this \( is never closed/],
  ["; nothing", /no split here/],
  ['(|\n (: my-split)\n "a")', /^split.el:2: the function "my-split" is not run/],
  ['(| (from "\\\\(" "a"))', /never closed/],
  ["(| inbox)", /put a group's name in quotes/],
  ['(subject "x" "a")', /put "subject" in quotes/],
  ['(from "x")', /a rule has the form/],
  ['(| "a") "b"', /only the first form/],
])("%j is reported", (text, words) => {
  expect(splitFromLisp(text, "split.el").problems).toEqual([expect.stringMatching(words)]);
});

test("a broken rule costs only the messages that reach it", () => {
  const split = lisp('(| (from "ada" "ada") (from "[" "x") "rest")');
  expect(groups(split, "From: ada")).toEqual(["ada"]);
  expect(placed(split, "From: bo")).toEqual({ destinations: [], failure: expect.stringContaining("split.el:1") });
});

test("a regexp that takes too long is a failure, not a hang", () => {
  const { failure } = placed(lisp(String.raw`("subject" "\\(a*\\)*\\4b" "g")`), `Subject: ${"a".repeat(200)}`);
  expect(failure).toMatch(/too long/);
});

test("YAML has the same rules, and says why", () => {
  const { split, complaints } = splitFromData(
    [
      { header: "x-spam", match: "yes", into: "junk" },
      { by: "parent", except: "^sent" },
      {
        all: [
          { header: "to", match: String.raw`\(\w+\)@lists`, except: "bugs-", into: String.raw`list.\1` },
          { methods: [["ada", "^From: ada"]] },
        ],
      },
      { header: "subject", match: "iln", partial: true, into: "kiln" },
    ],
    "split",
  );
  const orphan = { ancestorGroups: () => [] };
  expect(complaints).toEqual([]);
  expect(placed(split, "X-Spam: YES").destinations).toEqual([
    { group: "junk", junk: true, why: ['split.0: X-Spam has "YES"'] },
  ]);
  expect(groups(split, "From: ada\nCc: glaze@lists", orphan)).toEqual(["ada", "list.glaze"]);
  expect(groups(split, "Subject: Kilns", orphan)).toEqual(["kiln"]);
  expect(groups(split, "Subject: Kilns", { ancestorGroups: () => ["sent", "work"] })).toEqual(["work"]);
  expect(
    splitFromData([{ header: "to", match: "[", int: "x" }, 3], "split")
      .complaints.map(({ path }) => path.join("."))
      .sort(),
  ).toEqual(["0.int", "0.into", "0.match", "1"]);
});

test("groups take mail by their parameters", () => {
  const { split, problems } = splitByGroups(
    { among: "^m:", crosspost: true, otherwise: null },
    Object.entries({
      kiln: { "to-list": "kiln@example.org", "extra-aliases": ["oven@example.org"], "split-exclude": "bugs-kiln" },
      ada: { "to-address": "ada+x@example.org" },
      glaze: { "to-list": "glaze@example.org", "match-list": true },
      spec: { "split-spec": '("subject" "clay" "clay")' },
      sly: { "split-spec": { script: "/etc/passwd" } },
      bad: { "split-regexp": "[" },
      rest: { "split-spec": "catch-all" },
    }).map(([name, parameters]) => ({ id: `m:${name}`, name, parameters })),
  );
  const heads = [
    "From: ada+x@example.org\nCc: oven@example.org",
    "To: bugs-kiln@example.org",
    "List-Id: <glaze.example.org>",
    "Subject: clay",
  ];
  expect(heads.map((head) => groups(split, head))).toEqual([["ada", "kiln"], ["rest"], ["glaze"], ["clay"]]);
  expect(problems).toEqual([
    expect.stringMatching(/m:sly.*cannot use a script/),
    expect.stringMatching(/m:bad.*never closed/),
  ]);
});

test("a backward search finds the match that starts last within its bounds", () => {
  const regexp = compileEmacsRegexp(String.raw`\(a+\)\(x\)?b*`, { foldCase: true });
  expect(regexp.searchBackward("ab AAbb").slice(0, 6)).toEqual([4, 7, 4, 5, -1, -1]);
  expect(regexp.searchBackward("abb AA", 0, 2).slice(0, 2)).toEqual([0, 2]);
  expect(regexp.searchBackward("abb", 1)).toBeNull();
});
