/** Signs that Western text hardly puts before a letter, where other charsets have letters or the first half of one. */
const UNUSUAL_SIGN = /[\x81-\x83\x86-\x89\x8d\x8f\x90\xa2\xa4-\xa6\xa8\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbe]/;
/** A regexp's set of characters may well be all accents. */
const CHARACTER_SET = /\[[^[\]]*\]/g;

/**
 * The index of the first line that shows these lines, one byte to a character, not to be Latin-1. Any bytes can be read
 * as Latin-1, but its 8-bit ones stand alone or in twos among letters, where other scripts have whole words of them.
 */
export function firstForeignLine(lines: readonly string[]): number | undefined {
  let [usual, odd] = [0, 0];
  let first: number | undefined;
  for (const [index, line] of lines.entries()) {
    const text = line.replace(CHARACTER_SET, "");
    for (const { 0: run, index: at } of text.matchAll(/[\x80-\xff]+/g)) {
      if (isOdd(run, text[at - 1] ?? "", text[at + run.length] ?? ""))
        [odd, first] = [odd + run.length, first ?? index];
      else usual += run.length;
    }
  }
  return 2 * odd > usual ? first : undefined;
}

function isOdd(run: string, before: string, after: string): boolean {
  if (UNUSUAL_SIGN.test(run) && /[a-z]/i.test(after)) return true;
  const isInWord = /[a-z\d]/i.test(before + after);
  return new Set(run).size > (isInWord ? 3 : 1);
}
