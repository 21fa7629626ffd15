import type { Phrase } from "./query.ts";
import { placedWords, type PlacedWord } from "./words.ts";

const LENGTH = 200;
const LEAD = 60;
/** A match is looked for only this far into a text. */
const REACH = 256 * 1024;

type Place = [start: number, end: number];

export interface Snippet {
  /** Plain text on one line. */
  text: string;
  /** Where the query's words are in it, in UTF-16 code units. */
  matches: Place[];
}

/** The stretch of a text around its first match, or else its start. */
export function snippetOf(body: string, phrases: Phrase[]): Snippet {
  const text = body
    .slice(0, REACH)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  const places = firstPlaces(text, phrases);
  const [firstStart = 0, firstEnd = 0] = places[0] ?? [];
  const start = cutNear(text, firstStart - LEAD, firstStart);
  const end = cutNear(text, start + LENGTH, Math.min(firstEnd, start + LENGTH));
  const opening = start > 0 ? "…" : "";
  const shift = opening.length - start;
  return {
    text: `${opening}${text.slice(start, end)}${end < text.length ? "…" : ""}`,
    matches: places.filter(([from]) => from < end).map(([from, to]) => [from + shift, Math.min(to, end) + shift]),
  };
}

/** The first match and those soon after it, in order and apart. */
function firstPlaces(text: string, phrases: Phrase[]): Place[] {
  const places: Place[] = [];
  const recent: PlacedWord[] = [];
  const longest = Math.max(0, ...phrases.map(({ words }) => words.length));
  for (const placed of longest > 0 ? placedWords(text) : []) {
    if (placed.start > (places[0]?.[0] ?? Infinity) + LENGTH) break;
    if (recent.push(placed) > longest) recent.shift();
    for (const { words } of phrases.filter((phrase) => endsWith(recent, phrase))) {
      let start = recent.at(-words.length)?.start ?? placed.start;
      while ((places.at(-1)?.[1] ?? -1) >= start) start = Math.min(start, places.pop()?.[0] ?? start);
      places.push([start, placed.end]);
    }
  }
  return places;
}

function endsWith(recent: PlacedWord[], { words, prefix }: Phrase): boolean {
  return words.every((word, index) => {
    const found = recent.at(index - words.length)?.word;
    return prefix && index === words.length - 1 ? found?.startsWith(word) : found === word;
  });
}

/** The edge of a word between `wish` and `limit`, nearest to `wish`. Without one, `wish` outside a surrogate pair. */
function cutNear(text: string, wish: number, limit: number): number {
  if (wish <= 0 || wish >= text.length) return wish <= 0 ? 0 : text.length;
  const edge = wish < limit ? text.indexOf(" ", wish) + 1 : text.lastIndexOf(" ", wish);
  if (edge >= Math.min(wish, limit) && edge <= Math.max(wish, limit)) return edge;
  return /[\udc00-\udfff]/.test(text.charAt(wish)) ? wish - 1 : wish;
}
