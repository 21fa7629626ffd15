import fc from "fast-check";
import { expect, test } from "vitest";
import { FormatError } from "../../../formats/errors.ts";
import { limits } from "../../../formats/limits.ts";
import { printDatum } from "../../../formats/lisp/print.ts";
import { LispError, readForms } from "../../../formats/lisp/read.ts";

const reprinted = (text) => readForms(text).map(printDatum).join(" ");

// The values on the right are those of Emacs 28.
test.each([
  [String.raw`"C:\\kiln \"logs\""`, String.raw`C:\kiln "logs"`],
  [String.raw`"\a\b\t\n\v\f\r\e\s\d"`, "\x07\b\t\n\v\f\r\x1b \x7f"],
  [String.raw`"\x46REE \127heels \x41\ b"`, "FREE Wheels Ab"],
  [String.raw`"f\u00f6r \U0001F600 \N{U+e9} \x0e9"`, "för 😀 é é"],
  [String.raw`"v2\.10 a\|b \8"`, "v2.10 a|b 8"],
  [String.raw`"\^a\C-a\^?\C- \S-a\s-a"`, "\x01\x01\x7f\0A -a"],
  ['"Studio \\\nphotos"', "Studio photos"],
  ['"two\nlines ; no comment"', "two\nlines ; no comment"],
  ['#("Ada" 0 3 (face bold))', "Ada"],
])("the string %s", (text, value) => {
  expect(readForms(text)).toMatchObject([{ type: "string", value }]);
});

test("escaped bytes are UTF-8, or else Latin-1", () => {
  expect(reprinted(String.raw`"caf\303\251" "caf\351" "caf\xe9" "caf\M-i"`)).toBe('"café" "café" "café" "café"');
});

test.each([
  ["+1 8. -0 .5 1e3 1.e3 -1.5E-1", "1 8 0 0.5 1000 1000 -0.15"],
  ["#x1F #o17 #b-11 #24r1k", "31 15 -3 44"],
  ["1.0e+INF -1.0e+INF 0.0e+NaN", "1.0e+INF -1.0e+INF 0.0e+NaN"],
  [String.raw`?a ?\n ?\( ?( ?\s ?\C-a ?\^? ?\351 ?😀`, "97 10 40 40 32 1 127 233 128512"],
  [String.raw`?\C-% ?\M-\C-a ?\s-a`, "67108901 134217729 8388705"],
  [String.raw`1- 1+ - 1e ^^ & ¬ \1 a\ b ## #:a`, String.raw`1- 1+ - 1e ^^ & ¬ \1 a\ b ## a`],
  ["nil () (nil)", "nil nil (nil)"],
  ['(a . b) (a . (b . (c))) (a . nil) (. a) (a ."b") (a .b)', String.raw`(a . b) (a b c) (a) a (a . "b") (a \.b)`],
  ["'a #'a `(,a ,@b)", "(quote a) (function a) (\\` ((\\, a) (\\,@ b)))"],
  ["[a [1]] #s(hash-table data (a 1))", "[a [1]] [hash-table data (a 1)]"],
  ['\ufeff; ( "\r\n(a\u00a0b;c\n\f)#!x', "(a b)"],
  ["", ""],
])("%s", (text, printed) => {
  expect(reprinted(text)).toBe(printed);
});

test("forms know their place", () => {
  const [form] = readForms('; note\n("a\nb"\n  \'c)');
  expect(form).toMatchObject({ start: 7, end: 19, line: 2 });
  expect(form.items).toMatchObject([
    { start: 8, end: 13, line: 2 },
    { start: 16, end: 18, line: 4 },
  ]);
});

test.each([
  ["\n(a\n(b)\n", 2, "( is never closed"],
  ["\n\n[a", 3, "[ is never closed"],
  ['(a\n"b\n)', 2, "string is never closed"],
  ['"a\\', 1, "string is never closed"],
  ["(a)\n)", 2, ") is not expected"],
  ["(a]", 1, "] is not expected"],
  ["(a . b\nc)", 2, "only one value"],
  [". a", 1, "a dot may only"],
  ["'", 1, "the text ends"],
  ["?ab", 1, "one character"],
  [String.raw`"C:\Users"`, 1, String.raw`\U is incomplete`],
  [String.raw`"\C-%"`, 1, "not a character"],
  [String.raw`"\U00110000"`, 1, "too large"],
  [String.raw`"\N{DIGIT ONE}"`, 1, "by name"],
  ["#.(delete-file)", 1, "cannot be read"],
  ["#1=(a . #1#)", 1, "cannot be read"],
  ["#b12", 1, "cannot be read"],
  ["#(1)", 1, "followed by a string"],
])("%j is refused with its line", (text, line, cause) => {
  expect(() => readForms(text)).toThrow(FormatError);
  expect(() => readForms(text)).toThrow(expect.objectContaining({ line, message: expect.stringContaining(cause) }));
});

test.each(["(", "[", "'", "#(", "(a . "])("endless nesting of %s is refused", (opening) => {
  expect(() => readForms(opening.repeat(100_000))).toThrow(`more than ${limits.lispDepth} deep`);
});

test("long strings, lists and runs of comments are read", () => {
  const [list] = readForms(`${";\n".repeat(200_000)}("${"\\\\x".repeat(200_000)}"${" 1".repeat(200_000)})`);
  expect([list.line, list.items.length, list.items[0].value.length]).toEqual([200_001, 200_001, 400_000]);
});

test("any text is either refused or read into forms that lie where they say", () => {
  const pieces = fc.constantFrom(..."()[]\"\\;'`,@#?.-^ \n\n1exusCMé".split(""), "nil", " . ");
  const property = fc.property(fc.string({ unit: pieces, maxLength: 14 }), (text) => {
    let forms = [];
    try {
      forms = readForms(text);
    } catch (error) {
      if (!(error instanceof LispError)) throw error;
    }
    for (const form of forms) {
      expect(form.line).toBe(text.slice(0, form.start).split("\n").length);
      expect(reprinted(`${text.slice(form.start, form.end)}`)).toBe(printDatum(form));
    }
  });
  fc.assert(property, { seed: 3, numRuns: 5000 });
});
