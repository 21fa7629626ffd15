import { expect, test } from "vitest";
import { compileEmacsRegexp, RegexpTooSlow } from "../../formats/emacs-regexp/compile.ts";
import { FormatError } from "../../formats/errors.ts";

const compile = (source, foldCase = false) => compileEmacsRegexp(source, { foldCase });

// The answers of Emacs 28.2's re-search-forward, one digit for each text: with case respected, and with case folded.
test.each([
  ["wheel\\|photos", ["a wheel", "Photos", "kiln"], "100", "110"],
  ["^\\(re\\|fwd\\): k", ["re: k", "Fwd: k", "a re: k", "a\nre: k"], "1001", "1101"],
  ["(a|b){2}", ["(a|b){2}", "ab"], "10", "10"],
  ["a^b$c", ["a^b$c", "abc"], "10", "10"],
  ["\\(^a\\|b$\\)c*", ["a", "xa", "xb\n", "bc"], "1010", "1010"],
  ["*a", ["*a", "a"], "10", "10"],
  ["^*a", ["*a", "a"], "10", "10"],
  ["\\(+\\|?\\)a", ["+a", "?a", "a"], "110", "110"],
  ["\\{2\\}", ["{2}", "2"], "10", "10"],
  ["^ab+*c", ["ac", "abbc"], "11", "11"],
  ["^a+?b??$", ["aab", "a", "b"], "110", "110"],
  ["^xy\\b*z", ["z", "xyz"], "10", "10"],
  ["^a\\{2,3\\}$", ["a", "aa", "aaa", "aaaa"], "0110", "0110"],
  ["^a\\{,2\\}b\\{2,\\}c\\{\\}$", ["bb", "aabbb", "aaabb", "bbc"], "1100", "1100"],
  ["a.\\{0,3\\}b", ["a123b", "a1234b", "a1a234b", "a\nb"], "1010", "1010"],
  ["^.$", ["😀", "ab", "\n"], "100", "100"],
  ["[]a]", ["]", "b"], "10", "10"],
  ["[^]a]", ["]", "\n", "A"], "011", "010"],
  ["[\\w]", ["\\", "w", "a"], "110", "110"],
  ["[a-][z-a]*", ["-", "b"], "10", "10"],
  ["[^z-a]", ["\n", "m"], "11", "11"],
  ["[%--]", ["+", "."], "10", "10"],
  ["[Z-a]", ["_", "z", "b"], "100", "110"],
  ["[а-я]", ["ж", "Ж", "z"], "100", "110"],
  ["[[:upper:]]", ["É", "é", "1"], "100", "110"],
  ["[^[:lower:]]", ["É", "ß", "1"], "101", "001"],
  ["[[:alpha:]]", ["漢", "1", "$"], "100", "100"],
  ["[[:digit:][:blank:]]", ["7", "٣", "a b", "\n"], "1010", "1010"],
  ["[[:punct:]]", ["$", "—", "é"], "110", "110"],
  ["[[:space:]]", ["\n", "a"], "10", "10"],
  ["[[:multibyte:]]", ["é", "e"], "10", "10"],
  ["[:alpha:]", [":", "z"], "10", "10"],
  ["\\w", ["$", "%", "é", "😀", "_", "'"], "111100", "111100"],
  ['\\s-\\s_\\s.\\s(\\s"\\s\\', ['\n-,["\\', '\n,,["\\'], "10", "10"],
  ["\\Sw\\W", ["--", "a-"], "10", "10"],
  ["\\s<", [";", "<"], "00", "00"],
  ["\\d", ["d", "1"], "10", "10"],
  ["\\cg\\Cg", ["αa", "αα"], "10", "10"],
  ["\\cy\\|\\cj", ["ж", "か", "a"], "110", "110"],
  ["\\<för\\>", ["för", "förr", "$för", "_för", "漢för漢"], "10011", "10011"],
  ["\\<か", ["漢か", "aか"], "01", "01"],
  ["\\<カ", ["かカ", "カ", "漢カ"], "110", "110"],
  ["a\\>", ["aя", "aé", "a'"], "101", "101"],
  ["\\b", ["", "-"], "11", "11"],
  ["-\\B", ["-", "--", "-a"], "010", "010"],
  ["\\_<a-b\\_>", ["(a-b)", "a-b-c"], "10", "10"],
  ["\\`a\\|b\\'", ["a", "\na", "b", "b\n"], "1010", "1010"],
  ["\\=a", ["a", "ba"], "10", "10"],
  ["οδος", ["ΟΔΟΣ", "οδοσ"], "00", "11"],
  ["straße", ["STRAẞE", "STRASSE"], "00", "10"],
  ["[is]", ["İ", "ı", "ſ", "I"], "0000", "0001"],
  ["\\<\\(\\w+\\) \\1\\>", ["the the", "the The", "the then"], "100", "110"],
  ["\\(?:a\\)\\(b\\)\\1", ["abb", "aba"], "10", "10"],
  ["\\(?2:a\\)\\(b\\)\\3\\2", ["abba", "abab"], "10", "10"],
  ["\\(?1:a\\)\\|\\(?1:b\\)\\1", ["bb", "b"], "10", "10"],
  ["\\(a\\)?b\\1", ["aba", "b"], "10", "10"],
  ["^\\(a*\\)*b\\1$", ["aab", "aaba", "ba"], "110", "110"],
  ["\\(😀\\)\\1\\>", ["😀😀", "😀😁"], "10", "10"],
])("%j on %j", (source, texts, exact, folded) => {
  const answers = (regexp) => texts.map((text) => Number(regexp.test(text))).join("");
  expect([answers(compile(source)), answers(compile(source, true))]).toEqual([exact, folded]);
});

test.each([
  ["a\\", "ends in a backslash"],
  ["[a", "[ that is never closed"],
  ["[]", "[ that is never closed"],
  ["\\(a", "\\( that is never closed"],
  ["a\\)", "no \\( before it"],
  ["\\(?=a\\)", "not of the form \\(?:"],
  ["\\(a\\(?1:b\\)\\)", "group 1 inside group 1"],
  ["a\\{2", "not of the form \\{2\\}"],
  ["a\\{3,2\\}", "first count is above its second"],
  ["a\\{65536\\}", "count above 65535"],
  ["\\(a\\1\\)", "\\1 before the end of any group 1"],
  ["[[:vowel:]]", 'unknown character class "vowel"'],
  ["\\s", "needs a character after \\s"],
  ["\\_a", "needs < or >"],
  ["\\(".repeat(50_000), "nested too deeply"],
  [`a${"\\{1\\}".repeat(20_000)}`, "nested too deeply"],
  ["\\(?:\\)\\{60000\\}\\{60000\\}", "too large"],
  ["a".repeat(300_000), "too long"],
])("bad regexp %# is refused with its cause", (source, cause) => {
  expect(() => compile(source)).toThrow(FormatError);
  expect(() => compile(source)).toThrow(cause);
});

test.each([
  ["\\<\\(foo\\|bar\\)\\>", ["foo", "bar"]],
  ["^\\(Re\\|Fwd\\): kiln", ["re: kiln", "fwd: kiln"]],
  ["re.*drift", ["drift"]],
  ["\\(clay\\)+s?", ["clay"]],
  ["ΟΣ", ["οσ", "ος"]],
  ["kiln\\|[0-9]", null],
  ["\\(kiln\\)?", null],
  ["", null],
])("%j requires %j", (source, required) => {
  expect(compile(source, true).required).toEqual(required);
});

test("required texts keep their case when case matters", () => {
  expect(compile("Kiln").required).toEqual(["Kiln"]);
});

const binary = Array.from({ length: 10_000 }, (_, n) => ((n * 40_503) % 1_000_003).toString(2)).join("");

test.each([
  ["^\\(a+\\)+$", `${"a".repeat(2_000_000)}!`, "\na"],
  ["\\(.*\\)*\\<x", "ax".repeat(1_000_000), " x"],
  ["1\\(.\\|\n\\)\\{0,3000\\}x", binary.repeat(10), "x"],
  ["1[01]\\{24\\}x", binary, `1${"0".repeat(24)}x`],
])("%j gives the right answer on a long text", (source, text, ending) => {
  const regexp = compile(source);
  expect([regexp.test(text), regexp.test(text + ending)]).toEqual([false, true]);
});

test("a back-reference that explodes gives up on that text alone", () => {
  const regexp = compile("^\\(a*\\)*\\1$");
  expect(() => regexp.test(`${"a".repeat(60)}!`)).toThrow(RegexpTooSlow);
  expect([regexp.test("aa"), regexp.test("kiln")]).toEqual([true, false]);
});

test("an everyday back-reference gets through a long text", () => {
  expect(compile("\\<\\(\\w+\\) \\1\\>").test(`${"wedge the clay ".repeat(100_000)}clay`)).toBe(true);
});
