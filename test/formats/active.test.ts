import { expect, test } from "vitest";
import { parseActive } from "../../formats/active.ts";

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
});
