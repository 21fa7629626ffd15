import { categoryTest } from "./categories.ts";
import { scriptOf, syntaxOf } from "./characters.ts";
import type { Anchor } from "./tree.ts";

/** All that an anchor can tell about a character next to it. Characters that are alike share one object. */
export type Side = Readonly<{
  id: number;
  kind: "edge" | "newline" | "word" | "symbol" | "other";
  script: string;
  combining: boolean;
  han: boolean;
  hiragana: boolean;
  katakana: boolean;
}>;

const sides = new Map<string, Side>();

function shared(traits: Omit<Side, "id">): Side {
  const key = Object.values(traits).join();
  const side = sides.get(key) ?? { id: sides.size, ...traits };
  sides.set(key, side);
  return side;
}

function plain(kind: Side["kind"]): Side {
  return shared({ kind, script: "", combining: false, han: false, hiragana: false, katakana: false });
}

/** What lies before the text and after it. */
export const EDGE = plain("edge");

function describe(code: number): Side {
  const syntax = syntaxOf(code);
  if (syntax !== "w") return plain(code === 0x0a ? "newline" : syntax === "_" ? "symbol" : "other");
  const has = (category: string): boolean => categoryTest(category)(code);
  const script = scriptOf(code <= 0xff ? 0x61 : code);
  return shared({ kind: "word", script, combining: has("^"), han: has("C"), hiragana: has("H"), katakana: has("K") });
}

const pages: Side[][] = [];

export function sideOf(code: number): Side {
  const page = (pages[code >> 7] ??= Array.from({ length: 0x80 }, (_, low) => describe((code & ~0x7f) | low)));
  return page[code & 0x7f] ?? EDGE;
}

/** A change of script ends a word, with the exceptions in `word-combining-categories` and `word-separating-categories`. */
function inOneWord(before: Side, after: Side): boolean {
  if (before.kind !== "word" || after.kind !== "word") return false;
  const turns = (from: "han" | "hiragana", to: "hiragana" | "katakana"): boolean =>
    before[from] && !after[from] && after[to] && !before[to];
  if (before.script === after.script) return !turns("hiragana", "katakana");
  return before.combining !== after.combining || turns("han", "hiragana") || turns("han", "katakana");
}

function inSymbol(side: Side): boolean {
  return side.kind === "word" || side.kind === "symbol";
}

export function holds(anchor: Anchor, before: Side, after: Side): boolean {
  switch (anchor) {
    case "textStart":
      return before === EDGE;
    case "textEnd":
      return after === EDGE;
    case "lineStart":
      return before === EDGE || before.kind === "newline";
    case "lineEnd":
      return after === EDGE || after.kind === "newline";
    case "wordStart":
      return after.kind === "word" && !inOneWord(before, after);
    case "wordEnd":
      return before.kind === "word" && !inOneWord(before, after);
    case "wordEdge":
      if (before === EDGE || after === EDGE) return true;
      return (before.kind === "word" || after.kind === "word") && !inOneWord(before, after);
    case "notWordEdge":
      return !holds("wordEdge", before, after);
    case "symbolStart":
      return inSymbol(after) && !inSymbol(before);
    case "symbolEnd":
      return inSymbol(before) && !inSymbol(after);
  }
}
