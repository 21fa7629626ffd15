import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeSavedFile } from "../../formats/charset.ts";
import { encodeLike } from "../../formats/saved-file.ts";

const utf8 = (text) => Buffer.from(text);
const latin1 = (text) => Buffer.from(text, "latin1");
const utf16 = (text) => Buffer.from(text, "utf16le");
const WAYS = {
  "UTF-8": utf8,
  "UTF-8 with a BOM": (text) => utf8(`\ufeff${text}`),
  "Latin-1": latin1,
  "Latin-1 with CRLF": (text) => latin1(text.replaceAll("\n", "\r\n")),
  "UTF-8 with CR": (text) => utf8(text.replaceAll("\n", "\r")),
  "UTF-16": utf16,
  "UTF-16 with a BOM and CRLF": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16BE with a BOM": (text) => utf16(`\ufeff${text}`).swap16(),
};
const saved = (original, text) => Buffer.from(encodeLike(original, text));

test.each(Object.entries(WAYS))("a file in %s stays so", (_, save) => {
  expect(saved(save("(Zoë)\n"), "(Zoë)\n(Jürgen)\n")).toEqual(save("(Zoë)\n(Jürgen)\n"));
});

test("text that does not fit turns the file into UTF-8, with the same line ends", () => {
  expect(saved(latin1("Zoë\r\n"), "Zoë\n窯\n")).toEqual(utf8("Zoë\r\n窯\r\n"));
  expect(saved(latin1("Zoë"), "Ã©")).toEqual(utf8("Ã©"));
});

test("Windows-1252 is kept, but Latin-1 does not become it", () => {
  expect(saved(latin1("\x93a\x94"), "“a” €")).toEqual(latin1("\x93a\x94 \x80"));
  expect(saved(latin1("Zoë"), "Zoë €")).toEqual(utf8("Zoë €"));
});

test("empty and ASCII files become UTF-8", () => {
  expect([saved(utf8(""), "é\n"), saved(utf8("a\n"), "é\n")]).toEqual([utf8("é\n"), utf8("é\n")]);
});

test("an unchanged text keeps its bytes, mixed line ends included", () => {
  expect(saved(utf8("a\r\nb\nc"), "a\nb\nc")).toEqual(utf8("a\r\nb\nc"));
});

test.each([
  (coding) => `;; -*- mode: emacs-lisp; coding: ${coding}-unix -*-\n`,
  (coding) => `;-*-coding:${coding}-*-\n`,
  (coding) => `()\n;; Local Variables:\n;; mode: lisp\n;; coding: ${coding}\n;; End:\n`,
])("a coding cookie is obeyed, or else corrected (%#)", (cookie) => {
  const text = cookie("iso-latin-1");
  expect(saved(utf8(text), `${text};é`)).toEqual(latin1(`${text};é`));
  expect(saved(utf8(text), `${text};窯`)).toEqual(utf8(`${cookie("utf-8")};窯`));
});

test("text that only looks like a cookie is left alone", () => {
  const text = '(("subject" ("; -*- coding: latin-1 -*- 窯")))';
  expect(saved(utf8("()"), text)).toEqual(utf8(text));
});

test("any text is read back as it was written", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "\n", "é", "Ã", "©", "€", "\x85", "窯", "😀") });
  const property = fc.property(fc.constantFrom(...Object.values(WAYS)), text, (save, more) => {
    expect(decodeSavedFile(encodeLike(save(";; Zoë\n"), `;; ${more}`))).toBe(`;; ${more}`);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});
