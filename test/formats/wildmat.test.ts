import { expect, test } from "vitest";
import { compileWildmat } from "../../formats/wildmat.ts";

test.each([
  ["comp.*", "comp.lang.c", true],
  ["comp.*", "compost", false],
  ["comp.lang.c++", "comp.lang.c++", true],
  ["lang", "comp.lang.c", false],
  ["*.c", "a.c.c", true],
  ["a*a", "a", false],
  ["caf?", "caf𝄞", true],
  ["v[0-9x]", "v7", true],
  ["v[^0-9]", "v7", false],
  ["v[9-0]", "v7", false],
  ["v[", "v[", true],
  ["a*, !*b", "ab", false],
  ["a*,!*b,*c*", "acb", true],
  ["!a", "b", false],
  [`${"*a".repeat(40)}b`, "a".repeat(200), false],
])("%s against %s is %s", (wildmat, name, expected) => {
  expect(compileWildmat([wildmat])(name)).toBe(expected);
});

test("an empty list matches nothing", () => {
  expect(compileWildmat([])("comp.lang.c")).toBe(false);
});
