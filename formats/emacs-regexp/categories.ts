import { among } from "./characters.ts";
import type { CharTest } from "./tree.ts";

const CATEGORIES: Record<string, RegExp> = {
  "^": /\p{M}/u,
  C: /\p{sc=Han}/u,
  H: /\p{sc=Hiragana}/u,
  K: /\p{sc=Katakana}/u,
};

/** `\cC`. As in Emacs, an unknown category has no members. */
export function categoryTest(designator: string): CharTest {
  const pattern = CATEGORIES[designator];
  return pattern ? among(pattern) : () => false;
}
