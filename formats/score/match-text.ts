import { limits } from "../limits.ts";
import { simplifyFuzzy } from "./fuzzy.ts";
import { compileRegexpProbe, type Complain } from "./match-regexp.ts";
import { addTo, type Probe } from "./probes.ts";
import { compileSubstrings } from "./substrings.ts";
import { lowerCase, scoringWords } from "./words.ts";

/** Appends the probes that a text meets: a word as often as it occurs, any other once. */
export type TextMatcher = (text: string, hits: Probe[]) => void;

/** A probe that is tried when one of its literals occurs, or always if it has none. */
interface Search {
  probe: Probe;
  literals: string[] | null;
  confirm?: (text: string) => boolean;
}

/** Matches all the probes of one field in a few passes over its text, however many they are. */
export function compileTextMatcher(probes: readonly Probe[], isHeader: boolean, complain: Complain): TextMatcher {
  const ofType = (...types: string[]): Probe[] => probes.filter((probe) => types.includes(probe.type));
  const searches = (...types: string[]): Search[] => ofType(...types).map((one) => searchFor(one, isHeader, complain));
  // Gnus simplifies a header for its fuzzy entries before it looks for words.
  const forWords = isHeader && ofType("f", "F").length > 0 ? simplifyFuzzy : unchanged;
  const lines = isHeader ? (text: string): string[] => [text] : linesOf;
  const passes = [
    searchPass(searches("s", "r"), lowerCase, isHeader),
    searchPass(searches("S", "R"), unchanged, isHeader),
    lookupPass(ofType("e"), lowerCase, (text) => lines(lowerCase(text))),
    lookupPass(ofType("E"), unchanged, lines),
    lookupPass(ofType("f"), lowerCase, (text) => simplified(lines(lowerCase(text)))),
    lookupPass(ofType("F"), unchanged, (text) => simplified(lines(text))),
    lookupPass(ofType("w", "W"), asWord, (text) => scoringWords(forWords(text))),
  ].filter((pass) => pass !== undefined);
  return (text, hits) => {
    for (const pass of passes) pass(text, hits);
  };
}

function searchFor(probe: Probe, isHeader: boolean, complain: Complain): Search {
  if (probe.type === "s" || probe.type === "S") return { probe, literals: [String(probe.match)] };
  const { required, test } = compileRegexpProbe(probe, isHeader && !probe.advanced, complain);
  return { probe, literals: required, confirm: test };
}

function searchPass(searches: Search[], fold: (text: string) => string, isHeader: boolean): TextMatcher | undefined {
  if (searches.length === 0) return undefined;
  const always: Search[] = [];
  const byLiteral = new Map<string, Search[]>();
  for (const search of searches) {
    if (!search.literals || search.literals.includes("")) always.push(search);
    else for (const literal of search.literals) addTo(byLiteral, fold(literal), search);
  }
  const literals = [...byLiteral.keys()];
  const waiting = [...byLiteral.values()];
  const find = compileSubstrings(literals);
  // In Gnus a line feed follows each header, and a pattern can ask for it.
  const end = isHeader && literals.some((literal) => literal.includes("\n")) ? "\n" : "";
  return (text, hits) => {
    for (const { probe, confirm } of always) if (!confirm || confirm(text)) hits.push(probe);
    if (literals.length === 0) return;
    const found: number[] = [];
    find(fold(text) + end, found);
    let tried: Set<Probe> | undefined;
    for (const index of found) {
      for (const { probe, confirm } of waiting[index] ?? []) {
        if (tried?.has(probe)) continue;
        if (confirm) (tried ??= new Set()).add(probe);
        if (!confirm || confirm(text)) hits.push(probe);
      }
    }
  };
}

function lookupPass(
  probes: Probe[],
  fold: (match: string) => string,
  piecesOf: (text: string) => Iterable<string>,
): TextMatcher | undefined {
  if (probes.length === 0) return undefined;
  const byMatch = new Map<string, Probe[]>();
  for (const probe of probes) addTo(byMatch, fold(String(probe.match)), probe);
  return (text, hits) => {
    for (const piece of piecesOf(text)) for (const probe of byMatch.get(piece) ?? []) hits.push(probe);
  };
}

function* linesOf(text: string): Generator<string> {
  for (const [line] of text.matchAll(/[^\n]+/g)) yield line;
}

function* simplified(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield simplifyFuzzy(line.slice(0, limits.headerChars));
}

/** An entry with a capital in it matches no word, as in Gnus. */
function asWord(match: string): string {
  return match === match.toLowerCase() ? lowerCase(match) : match;
}

function unchanged(text: string): string {
  return text;
}
