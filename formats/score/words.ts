import { syntaxOf } from "../emacs-regexp/characters.ts";

/** Gnus's word entries never match these. */
const IGNORED = new Set(
  `a about all also an and another any are as at back be because been before being both but by can could current did do
  each end even first for from get go good had have he here his how i if in into is it just know last like long make
  many may me might more most much must my name new no not now of off on one only or other our out over part people
  point re right same say see should since so some start state still such than that the their them then there these
  they this those time to too true try two under up us use value very was way we well were what when where which while
  who why will with without work would you your`.split(/\s+/),
);

/** The words that a word entry can match, in lower case and as often as they occur. */
export function* scoringWords(text: string): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = ++end) {
    for (let code; (code = text.codePointAt(end)) !== undefined && isInWord(code);) end += code > 0xffff ? 2 : 1;
    const word = lowerCase(text.slice(start, end));
    if (word !== "" && !IGNORED.has(word)) yield word;
    if ((text.codePointAt(end) ?? 0) > 0xffff) end++;
  }
}

/** As in Gnus, a digit ends a word and an apostrophe does not. */
function isInWord(code: number): boolean {
  return code === 0x27 || (syntaxOf(code) === "w" && (code < 0x30 || code > 0x39));
}

/** Letter by letter, so that a part of a text is folded as it is within the whole. */
export function lowerCase(text: string): string {
  const lower = text.toLowerCase();
  return lower.includes("ς") ? lower.replaceAll("ς", "σ") : lower;
}
