import { excerpt } from "../errors.ts";
import { limits } from "../limits.ts";
import type { Entry, Feed } from "./feed.ts";
import { oneLine } from "./markup.ts";
import { usualPrefixes } from "./ordinary.ts";
import type { Piece, SplitFeed } from "./split.ts";

/** How one XML format is read with feedsmith. */
export interface Dialect<Head, Item> {
  /** Parses the pieces as one document, with an item for each entry. */
  parse(namespaces: string, head: string, entries: string[]): { head: Head; items: Item[] };
  /** A quicker way to the same, for a head or an entry. Undefined where it takes `parse`. */
  ordinary(xml: string, prefixes: string[]): (Head & Item) | undefined;
  describe(head: Head, piece: Piece, url: string): Omit<Feed, "entries" | "problems">;
  entry(item: Item, piece: Piece, url: string, site: string | undefined): Entry;
}

/** Enough to make up for the cost of starting the parser, and few enough to keep its tree small. */
const ENTRIES_AT_ONCE = 200;

export function readPieces<Head, Item>(dialect: Dialect<Head, Item>, split: SplitFeed, url: string): Feed {
  const prefixes = usualPrefixes(split.namespaces);
  const attempt = (head: string, pieces: Piece[]): { head: Head; items: Item[] } | undefined => {
    try {
      const entries = pieces.map((piece) => (piece.tooDeep ? "" : piece.xml));
      const parsed = ordinary(dialect, prefixes, head, entries) ?? dialect.parse(split.namespaces, head, entries);
      return parsed.items.length === pieces.length ? parsed : undefined;
    } catch {
      return undefined;
    }
  };
  /** Halves the pieces until the one that cannot be parsed is alone. */
  const itemsOf = (pieces: Piece[]): (Item | undefined)[] => {
    const items = pieces.length <= ENTRIES_AT_ONCE ? attempt("", pieces)?.items : undefined;
    if (items || pieces.length <= 1) return items ?? [undefined];
    const half = pieces.length >> 1;
    return [...itemsOf(pieces.slice(0, half)), ...itemsOf(pieces.slice(half))];
  };

  const pieces = split.entries.slice(0, limits.feedEntries + 1);
  const whole = pieces.length <= ENTRIES_AT_ONCE ? attempt(split.head.xml, pieces) : undefined;
  const { head } = whole ?? attempt(split.head.xml, []) ?? dialect.parse("", "", []);
  const items = whole?.items ?? itemsOf(pieces);
  const about = dialect.describe(head, split.head, url);
  const entries = pieces.map((piece, index) => {
    const item = items[index];
    if (item && !piece.tooDeep) return dialect.entry(item, piece, url, about.site);
    const title = /<title[^<>]*>(?:<!\[CDATA\[)?([^<\]]+)/.exec(piece.xml)?.[1];
    const cause = piece.tooDeep ? `is nested more than ${limits.xmlDepth} deep` : "is XML that cannot be read";
    return title ? `(${excerpt(oneLine(title))}) ${cause}` : cause;
  });
  return { ...about, ...siftEntries(entries) };
}

function ordinary<Head, Item>(
  dialect: Dialect<Head, Item>,
  prefixes: string[],
  headXml: string,
  entries: string[],
): { head: Head; items: Item[] } | undefined {
  const head = dialect.ordinary(headXml, prefixes);
  if (!head) return undefined;
  const items: Item[] = [];
  for (const xml of entries) {
    const item = dialect.ordinary(xml, prefixes);
    if (!item) return undefined;
    items.push(item);
  }
  return { head, items };
}

/** Parts the entries from the problems. A string stands for an entry that could not be read, and says why. */
export function siftEntries(attempts: readonly (Entry | string)[]): Pick<Feed, "entries" | "problems"> {
  const entries: Entry[] = [];
  const problems: string[] = [];
  if (attempts.length > limits.feedEntries) problems.push(`Only the first ${limits.feedEntries} entries were read.`);
  for (const [index, entry] of attempts.slice(0, limits.feedEntries).entries()) {
    if (typeof entry === "string") problems.push(`Entry ${index + 1} ${entry}.`);
    else if (entry.title || entry.link || entry.body.text || entry.enclosures.length > 0) entries.push(entry);
    else problems.push(`Entry ${index + 1} has no title, text or link.`);
  }
  return { entries, problems };
}
