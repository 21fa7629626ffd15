import { fold } from "../fold.ts";

// What counts as a word, for the index and for queries alike. A change here needs a new index version.

/** Scripts without spaces between words (and Korean, whose particles attach): each character is a word. */
const UNSPACED = String.raw`\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{Emoji_Presentation}`;
const IN_WORD = String.raw`\p{L}\p{N}\p{M}\p{Emoji_Presentation}`;
/** Soft hyphens, joiners, variation selectors, and the optional vowels of Hebrew and Arabic. */
const SILENT = String.raw`\u00ad\u2060\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u0640\u064b-\u065f\u0670\p{Join_Control}\p{Variation_Selector}`;

const SILENT_CHARACTER = new RegExp(`[${SILENT}]`, "gu");
const SEPARATOR = new RegExp(`[^${IN_WORD}]|\u02bc`, "gu");
const UNSPACED_CHARACTER = new RegExp(`[${UNSPACED}]`, "gu");
const WRITTEN_WORD = new RegExp(
  `[${UNSPACED}][\\p{M}\uff9e\uff9f]{0,8}|(?:(?![${UNSPACED}])[${IN_WORD}${SILENT}]){1,1000}`,
  "gu",
);

/** Letters that Unicode does not take apart. */
// oxfmt-ignore
const PLAIN_LETTERS: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ħ: "h", ı: "i", ς: "σ" };
const ODD_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "g");

/** Text for FTS5's `ascii` tokenizer, which folds and splits ASCII by itself and takes all else as letters. */
export function indexable(text: string): string {
  return text.replace(/[^\x00-\x7f]+/g, (run) =>
    fold(run.replace(SILENT_CHARACTER, "").replace(SEPARATOR, " "))
      .toLowerCase()
      .normalize("NFC")
      .replace(ODD_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter)
      .replace(SEPARATOR, " ")
      .replace(UNSPACED_CHARACTER, " $& "),
  );
}

/** The words that the index makes of a text. They hold no quotes, spaces or other ASCII signs. */
export function wordsOf(text: string): string[] {
  return (
    indexable(text)
      .toLowerCase()
      .match(/[a-z0-9\x80-\uffff]+/g) ?? []
  );
}

export interface PlacedWord {
  word: string;
  start: number;
  end: number;
}

/** The same words, each with its place in the text as it was written. */
export function* placedWords(text: string): Generator<PlacedWord> {
  for (const { 0: written, index } of text.matchAll(WRITTEN_WORD)) {
    for (const word of wordsOf(written)) yield { word, start: index, end: index + written.length };
  }
}
