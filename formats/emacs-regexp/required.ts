import { casesOf } from "./case.ts";
import type { Tree } from "./tree.ts";

/** Every match of a tree contains one of `texts`; when `whole`, it is one of them. */
type Literals = { texts: string[]; whole: boolean };

const UNKNOWN: Literals = { texts: [""], whole: false };
const EMPTY: Literals = { texts: [""], whole: true };

/** Joining alternatives multiplies them, so it stops at this many, and at this length. */
const MOST_JOINED = 32;
const LONGEST_JOINED = 64;

/** Texts of which every match contains at least one, in lower case when case is folded. */
export function requiredLiterals(tree: Tree, foldCase: boolean): string[] | null {
  const { texts } = literalsOf(tree, foldCase);
  return texts.includes("") ? null : [...new Set(texts)];
}

function literalsOf(tree: Tree, foldCase: boolean): Literals {
  switch (tree.kind) {
    case "char": {
      if (tree.literal === undefined) return UNKNOWN;
      if (!foldCase) return { texts: [String.fromCodePoint(tree.literal)], whole: true };
      // Some letters, such as sigma, have more than one lower case.
      const cases = casesOf(tree.literal).map((code) => String.fromCodePoint(code).toLowerCase());
      return { texts: [...new Set(cases)], whole: true };
    }
    case "anchor":
      return EMPTY;
    case "backReference":
      return UNKNOWN;
    case "group":
      return literalsOf(tree.body, foldCase);
    case "sequence":
      return ofSequence(tree.items.map((item) => literalsOf(item, foldCase)));
    case "choice": {
      const choices = tree.items.map((item) => literalsOf(item, foldCase));
      return { texts: choices.flatMap(({ texts }) => texts), whole: choices.every(({ whole }) => whole) };
    }
    case "repeat":
      return tree.min === 0 ? UNKNOWN : { texts: literalsOf(tree.body, foldCase).texts, whole: false };
  }
}

function ofSequence(parts: Literals[]): Literals {
  const candidates: string[][] = [];
  let run = [""];
  for (const { texts, whole } of parts) {
    if (whole && canJoin(run, texts)) run = run.flatMap((head) => texts.map((tail) => head + tail));
    else {
      candidates.push(run, texts);
      run = whole ? texts : [""];
    }
  }
  return candidates.length === 0 ? { texts: run, whole: true } : { texts: rarest([...candidates, run]), whole: false };
}

function canJoin(heads: string[], tails: string[]): boolean {
  return heads.length * tails.length <= MOST_JOINED && shortest(heads) < LONGEST_JOINED;
}

function shortest(texts: string[]): number {
  return texts.reduce((least, text) => Math.min(least, text.length), Infinity);
}

/** The candidate with the longest texts, and of those the one with the fewest. */
function rarest(candidates: string[][]): string[] {
  const measured = candidates.map((texts) => ({ texts, length: shortest(texts) }));
  measured.sort((a, b) => b.length - a.length || a.texts.length - b.texts.length);
  return measured[0]?.texts ?? [""];
}
