import fc from "fast-check";
import { expect, test } from "vitest";
import { compileEmacsRegexp } from "../../formats/emacs-regexp/compile.ts";
import { FormatError } from "../../formats/errors.ts";

const joined = (pieces, maxLength) => fc.array(fc.constantFrom(...pieces), { maxLength }).map((all) => all.join(""));
const both = (pairs) => fc.constantFrom(...pairs).map(([emacs, js = emacs]) => ({ emacs, js }));

const atom = both([
  ["a"],
  ["b"],
  ["A"],
  [" "],
  ["."],
  ["[^a]"],
  ["\\w"],
  ["\\s-", "\\s"],
  ["\\(?:^\\)", "(?:^)"],
  ["\\(?:$\\)", "(?:$)"],
  ["\\<", "(?:\\b(?=\\w))"],
  ["\\>", "(?:\\b(?<=\\w))"],
]);
const count = both([
  [""],
  [""],
  [""],
  ["*"],
  ["+"],
  ["?"],
  ["+?"],
  ["\\{2\\}", "{2}"],
  ["\\{,3\\}", "{0,3}"],
  ["\\{1,4\\}", "{1,4}"],
  ["\\{2,\\}", "{2,}"],
]);

const join = (parts, emacs = "", js = "") => ({
  emacs: parts.map((part) => part.emacs).join(emacs),
  js: parts.map((part) => part.js).join(js),
});

/** One regexp, spelt for Emacs and for JavaScript. */
function spellings(depth) {
  const operand =
    depth === 0
      ? atom
      : fc.oneof(
          atom,
          spellings(depth - 1).map(({ emacs, js }) => ({ emacs: `\\(${emacs}\\)`, js: `(${js})` })),
        );
  const sequence = fc
    .array(fc.tuple(operand, count), { minLength: 1, maxLength: 3 })
    .map((parts) => join(parts.flat()));
  return fc.array(sequence, { minLength: 1, maxLength: 2 }).map((parts) => join(parts, "\\|", "|"));
}

test("both matchers agree with JavaScript's where the dialects mean the same", () => {
  const texts = fc.array(joined(["a", "a", "b", "A", " ", "\n"], 6), { minLength: 6, maxLength: 6 });
  const property = fc.property(spellings(1), texts, fc.boolean(), ({ emacs, js }, all, foldCase) => {
    const reference = new RegExp(js, foldCase ? "mi" : "m");
    // A reference to an empty group changes nothing but the matcher.
    for (const source of [emacs, `\\(\\)\\1\\(?:${emacs}\\)`]) {
      const regexp = compileEmacsRegexp(source, { foldCase });
      expect(all.map((text) => regexp.test(text))).toEqual(all.map((text) => reference.test(text)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("any source is refused or works, and what matches has a required text", () => {
  const letters = ["a", "A", "σ", "ς", "Σ", "µ", "İ", "😀"];
  const syntax = String.raw`\( \) \(a\|Σ\) \(?: \| \1 * + ? \{2\} \{ [ ] [:upper:] - ^ $ . \ \b \< \w \s \c`.split(" ");
  const texts = fc.array(joined([...letters, "Μ", " ", "\ud83d"], 8), { minLength: 10, maxLength: 10 });
  let checked = 0;
  const property = fc.property(
    joined([...letters, ...letters, ...syntax], 6),
    texts,
    fc.boolean(),
    (source, all, foldCase) => {
      let regexp;
      try {
        regexp = compileEmacsRegexp(source, { foldCase });
      } catch (error) {
        expect(error).toBeInstanceOf(FormatError);
        return;
      }
      for (const text of [source, ...all].filter((each) => regexp.test(each) && regexp.required)) {
        checked++;
        expect(regexp.required.some((literal) => (foldCase ? text.toLowerCase() : text).includes(literal))).toBe(true);
      }
    },
  );
  fc.assert(property, { seed: 2, numRuns: 5000 });
  expect(checked).toBeGreaterThan(1000);
});
