import { among } from "./characters.ts";
import type { CharTest } from "./tree.ts";

const CATEGORIES: Record<string, RegExp> = {
  a: /[\u0020-\u007f]/u, // ASCII
  l: /[\u0020-\u02b8\u1e00-\u1ef9\u24b6-\u24e9\u2c60-\u2c7f\ua720-\ua7ff\uab30-\uab64\uff21-\uff3a\uff41-\uff5a\u{1df00}-\u{1dfff}]/u, // Latin
  g: /[\u0370-\u03ff\u1f00-\u1fff\u2c80-\u2cff]/u, // Greek
  y: /[\u0400-\u04ff\u1c80-\u1c8f\ua640-\ua69f]/u, // Cyrillic
  b: /[\u00a0\u00a4\u00ad\u0600-\u06ff\u0870-\u08ff\ufb50-\ufdff\ufe70-\ufefe]/u, // Arabic
  e: /[\u1200-\u1399\u2d80-\u2dde\uab01-\uab2e\u{1e7e0}-\u{1e7fe}]/u, // Ethiopic
  i: /[\u0901-\u0970]/u, // Indian
  o: /[\u0e80-\u0eff]/u, // Lao
  q: /[\u0f00-\u0fff]/u, // Tibetan
  t: /[\u0e00-\u0e7f]/u, // Thai
  k: /[\uff61-\uff9f]/u, // Half-width katakana
  r: /[\u0021-\u005b\u005d-\u007d\u00a5\u203e]/u, // Japanese Roman
  A: /[\uff10-\uff19\uff21-\uff3a\uff41-\uff5a]/u, // Full-width letters and digits
  C: /[\u2ef1\u3005-\u3007\u3400-\u4db5\u4e00-\u9fd5\uf900-\ufaff\u{20000}-\u{2ffff}]/u, // Han
  G: /[\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c1\u03c3-\u03c9\u2160-\u2169\u2170-\u2179]/u, // Full-width Greek
  H: /[\u3040-\u30a0\u30fc\u{1b001}-\u{1b11f}\u{1b150}-\u{1b152}]/u, // Hiragana
  K: /[\u3099-\u309c\u30a0-\u30ff\u31f0-\u31ff\u{1aff0}-\u{1b000}\u{1b120}-\u{1b122}\u{1b164}-\u{1b167}]/u, // Katakana
  Y: /[\u0401\u0410-\u044f\u0451]/u, // Full-width Cyrillic
  "|": /[\u0f7f\u0f0b\u0f0d-\u0f12\u0f14\u2e80-\u312f\u3190-\u9fd5\uf900-\ufaff\uff01-\uff9f\u{20000}-\u{2ffff}]/u, // A line can break here
  "^": /\p{Mn}/u, // Combining
  // The rest are close, not exact. Emacs takes c, h and j from national character sets, which also hold
  // some Greek, Cyrillic and accented Latin letters.
  c: /[\p{sc=Han}\p{sc=Bopomofo}\u3000-\u30ff\uff01-\uff5e]/u, // Chinese
  h: /[\p{sc=Hangul}\p{sc=Han}\u3000-\u30ff\uff01-\uff5e]/u, // Korean
  j: /[\p{sc=Han}\u3000-\u30ff\u31f0-\u31ff\uff01-\uff9f]/u, // Japanese
  v: /[À-ÃÈ-ÊÌÍÒ-ÕÙÚÝà-ãè-êìíò-õùúýĂăĐđĨĩŨũƠơƯư\u1ea0-\u1ef9]/u, // Vietnamese
  ".": /[^\p{Mn}\p{C}\p{Zl}\p{Zp}]/u, // Base
  L: /(?![\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufeff])[\p{L}\p{Mc}]/u, // Left to right
  R: /(?=[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufeff])\p{L}/u, // Right to left
};

/** `\cC`. As in Emacs, an unknown category has no members. */
export function categoryTest(designator: string): CharTest {
  const pattern = CATEGORIES[designator];
  return pattern ? among(pattern) : () => false;
}
