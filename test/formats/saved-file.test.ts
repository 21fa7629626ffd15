import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeSavedFile, decodeUnlessInDoubt, encodeLike } from "../../formats/saved-file.ts";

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
  "UTF-32 with a BOM": (text) => iconv.encode(text, "utf-32le", { addBOM: true }),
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

const rule = (words) => `(("subject"\n  ("${words}" 5)))\n`;

test.each([
  ["gbk", "陶", "chinese-gbk"],
  ["gbk", "陶瓷 kiln", "chinese-iso-8bit-dos"],
  ["big5", "你好", "big5"],
  ["shift_jis", "カマ", "japanese-shift-jis"],
  ["euc-jp", "かま", "euc-jp"],
  ["euc-kr", "가마", "euc-kr"],
  ["koi8-r", "печь", "cyrillic-koi8"],
  ["windows-1251", "на печи", "windows-1251"],
  ["iso-8859-2", "Wałęsa, Białystok", "iso-latin-2"],
])("%s is refused with its line, unless a cookie names it", (charset, words, coding) => {
  expect(() => decodeUnlessInDoubt(iconv.encode(rule(words), charset))).toThrow(/^line 2 is not UTF-8.*coding:/);
  const text = `;; -*- coding: ${coding} -*-\n${rule(words)}`;
  expect(decodeUnlessInDoubt(iconv.encode(text, charset))).toBe(text);
  expect(saved(iconv.encode(text, charset), text + rule(words))).toEqual(iconv.encode(text + rule(words), charset));
  expect(decodeSavedFile(saved(iconv.encode(text, charset), `${text};😀`))).toContain(`${rule(words)};😀`);
});

test.each([
  "Größe",
  "à",
  "créée",
  "informação",
  "päättää",
  "«\xa0Été\xa0»",
  "¿Qué? ¡Sí!",
  "£££",
  "[äöüÄÖÜß]",
  "þú ert góður í dag á Íslandi",
  "5 €",
  "“it’s”",
])("%s is taken for Latin-1", (words) =>
  expect(decodeUnlessInDoubt(iconv.encode(rule(words), "windows-1252"))).toBe(rule(words)),
);

test("each line of a file that two editors wrote is read in its own encoding", () => {
  const mixed = Buffer.concat([utf8("(Zoë 窯)\n"), latin1("(Jürgen)\n")]);
  expect(decodeUnlessInDoubt(mixed)).toBe("(Zoë 窯)\n(Jürgen)\n");
  expect(saved(mixed, "(Zoë 窯)\n(Jürgen)\n()")).toEqual(utf8("(Zoë 窯)\n(Jürgen)\n()"));
});

test("a comment in an unknown encoding is let through, and keeps its bytes or stops the edit", () => {
  const file = iconv.encode(";; 陶瓷\n()", "gbk");
  const text = decodeUnlessInDoubt(file);
  expect(saved(file, `${text}()`)).toEqual(iconv.encode(";; 陶瓷\n()()", "gbk"));
  expect(() => saved(file, `${text}(窯)`)).toThrow(/line 1 is not UTF-8/);
});
