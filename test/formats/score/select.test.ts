import fc from "fast-check";
import { expect, test } from "vitest";
import { homeFileName, selectScoreFiles } from "../../../formats/score/select.ts";
import { library } from "./group.ts";

const select = (id, texts, named = []) =>
  selectScoreFiles({ id, name: id.slice(id.indexOf(":") + 1), named }, library(texts));
const names = (...args) => select(...args).map((file) => file.name);
const empty = (...files) => Object.fromEntries(files.map((name) => [name, "()"]));

test.each([
  ["all.SCORE", "news:comp.lang.c", true],
  ["news:comp.all.ADAPT", "news:comp.lang.c", true],
  ["all.lang.all.SCORE", "news:comp.lang.c", true],
  ["comp.lang.c.SCORE", "news:comp.lang.c", true],
  ["comp.all.SCORE", "news:comp.lang.c", true],
  ["comp.*.SCORE", "news:comp.lang.c", true],
  ["comp/lang/c/SCORE", "news:comp.lang.c", true],
  ["comp/all.SCORE", "news:comp.lang.c", true],
  ["not.alt.all.SCORE", "news:comp.lang.c", true],
  ["not.comp.all.SCORE", "news:comp.lang.c", false],
  ["comp.lang.SCORE", "news:comp.lang.c", false],
  ["other:comp.all.SCORE", "news:comp.lang.c", false],
  ["comp.lang.c++.SCORE", "news:comp.lang.c++", true],
  ["comp.lang.c++.SCORE", "news:comp.lang.cc", false],
  ["notes.SCORE", "news:comp.lang.c", false],
  ["lists.kiln.SCORE", "nnml:lists.kiln", true],
  ["lists.all.SCORE", "nnml:lists.kiln", false],
])("%s for %s: %s", (name, id, applies) => {
  expect(names(id, empty(name))).toEqual(applies ? [name] : []);
});

test("general files come first, then the group's own, then those of its parameter", () => {
  const order = ["all.SCORE", "news:a.all.SCORE", "news:a.b.ADAPT", "news:a.b.SCORE", "mine"];
  expect(names("news:a.b", empty(...order.toReversed()), ["mine"])).toEqual(order);
});

test("included files come before the one that names them, once each, even in a cycle", () => {
  const texts = {
    "all.SCORE": '((files "one" "absent" "two") (adapt-file "learnt"))',
    one: '((files "two" "all.SCORE"))',
    two: '((files "one"))',
    learnt: "()",
  };
  expect(names("news:a", texts)).toEqual(["learnt", "one", "two", "all.SCORE"]);
});

test("an excluded file loses its rules and, as in Gnus, keeps its thresholds", () => {
  const texts = { "all.SCORE": '((mark 5) ("from" ("a")))', "news:a.SCORE": '((exclude-files "all.SCORE"))' };
  expect(select("news:a", texts)[0]).toMatchObject({ rules: [], thresholds: { mark: { value: 5 } } });
});

test("a home file has the name that Gnus gives it", () => {
  expect(homeFileName("nnml:lists.kiln", "SCORE")).toBe("nnml:lists.kiln.SCORE");
  expect(homeFileName("imap:INBOX/Sent mail", "ADAPT")).toBe("imap:INBOX.Sent mail.ADAPT");
});

test("long names that start alike have different home files", () => {
  const [one, two] = ["1", "2"].map((end) => homeFileName(`feeds:${"é".repeat(499)}${end}`, "SCORE"));
  expect(one).not.toBe(two);
});

test("any group's home file is one short name, and applies to it", () => {
  const piece = fc.constantFrom("/", "..", "\\", "\0", "not.", "all", "[", "*", ":", "a", "🔥".repeat(100));
  fc.assert(
    fc.property(fc.array(piece), fc.constantFrom("SCORE", "ADAPT"), (pieces, suffix) => {
      const id = pieces.join("");
      const name = homeFileName(id, suffix);
      expect(name).not.toMatch(/^\.|^not\.|[/\\\p{Cc}\p{Cs}]/u);
      expect(Buffer.byteLength(name)).toBeLessThan(240);
      expect(names(id, empty(name))).toEqual([name]);
    }),
    { seed: 1 },
  );
});
