import { expect, test } from "vitest";
import { editActive, parseActive } from "../../formats/active.ts";

test("an active file gives each group with its lowest and highest number", () => {
  expect(parseActive(Buffer.from("lists.kiln 0000000004 0000000001 y\nempty 0 1\n"))).toEqual([
    { name: "lists.kiln", low: 1, high: 4 },
    { name: "empty", low: 1, high: 0 },
  ]);
});

test("names are read as Lisp prints them, and other lines are passed over", () => {
  const text = 'old\\ mail 2 1 y\n"to do" 1 1 y\n\nnot a group\n\\2024 1 1 y\nlists\\.kiln 1 1 y\n';
  expect(parseActive(Buffer.from(text)).map(({ name }) => name)).toEqual(["old mail", "to do", "2024", "lists.kiln"]);
});

test.each([
  ["UTF-8 with a byte order mark", Buffer.from("\ufeffcafé 1 1 y\r\n")],
  ["UTF-16", Buffer.from("\ufeffcafé 1 1 y\r\n", "utf16le")],
  ["Latin-1", Buffer.from("café 1 1 y", "latin1")],
])("an active file may be saved as %s", (_, bytes) => {
  expect(parseActive(bytes)).toEqual([{ name: "café", low: 1, high: 1 }]);
  expect(editActive(bytes, "café", (old) => ({ ...old, high: old.high + 1 })).toString()).toBe("café 2 1 y\n");
});

test.each([
  ["changes one line", "a 1 1 y\nodd line\nb 02 1 n\n", "a", "a 9 3 y\nodd line\nb 02 1 n\n"],
  ["adds a line after one without an end", "c# 1 1 y", "a", "c# 1 1 y\na 9 3 y\n"],
  ["quotes every name once one needs it", "c# 1 1 y\n", "to do", "c\\# 1 1 y\nto\\ do 9 3 y\n"],
  ["keeps Lisp from reading a name as a number", "", "1.10", "\\1.10 9 3 y\n"],
  ["leaves one line for a group that had two", "a 1 1 y\na 5 1 y\n", "a", "a 9 3 y\n"],
  ["keeps bytes that are not UTF-8", "caf\xe9 1 1 y\n", "a", "caf\xe9 1 1 y\na 9 3 y\n"],
])("an edit %s", (_, before, name, after) => {
  const edited = editActive(Buffer.from(before, "latin1"), name, () => ({ name, low: 3, high: 9 }));
  expect(edited.toString("latin1")).toBe(after);
});
