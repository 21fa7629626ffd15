const LAST_CASED = 0x1e943;

/** Emacs keeps İ, ı, ſ and the Kelvin sign apart from the ASCII letters that Unicode ties them to. */
const CASELESS = new Set([0x130, 0x131, 0x17f, 0x212a]);

function convert(code: number, method: "toLowerCase" | "toUpperCase"): number {
  const converted = String.fromCodePoint(code)[method]();
  const first = converted.codePointAt(0) ?? code;
  return String.fromCodePoint(first) === converted && !CASELESS.has(code) ? first : code;
}

/** The one character that stands for all the cases of a letter. */
export function fold(code: number): number {
  if (code < 0x80) return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
  return convert(convert(code, "toUpperCase"), "toLowerCase");
}

let otherCases: Map<number, number[]> | undefined;

function findOtherCases(): Map<number, number[]> {
  const found = new Map<number, number[]>();
  for (let code = 0x80; code <= LAST_CASED; code++) {
    if (!/\p{Changes_When_Casemapped}/u.test(String.fromCodePoint(code))) continue;
    const folded = fold(code);
    if (folded !== code) found.set(folded, [...(found.get(folded) ?? []), code]);
  }
  return found;
}

/** Every character that folds as this one does, itself included. */
export function casesOf(code: number): number[] {
  const folded = fold(code);
  if (folded < 0x80) return folded >= 0x61 && folded <= 0x7a ? [folded, folded - 0x20] : [folded];
  otherCases ??= findOtherCases();
  return [folded, ...(otherCases.get(folded) ?? [])];
}

export function isUpper(code: number): boolean {
  return convert(code, "toLowerCase") !== code;
}

export function hasCase(code: number): boolean {
  return casesOf(code).length > 1;
}
