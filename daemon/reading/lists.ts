import { countOf } from "../../formats/ranges.ts";
import { LOW_SCORE } from "../marks/names.ts";
import { isUnread, Shelf, type ArticleRow } from "../store/article-row.ts";
import { articleById, articlesIn } from "../store/articles.ts";
import { smallRange } from "../store/mark-spans.ts";
import { comparing, entryOf, scanAfter, type Entry, type Order, type Position, type Scan } from "../store/scan.ts";
import type { Store } from "../store/store.ts";
import { articlesOfThread } from "../store/threads.ts";
import { inReadingOrder } from "../threading/reading-order.ts";
import { firstRanked, type Ranking } from "./rankings.ts";
import { requiredMarks, selector, shelvesOf, type Selection } from "./selection.ts";

/** Up to this many articles with a mark are fetched and sorted; with more, walking the index finds them soon enough. */
const RARE = 1000;
/** Entries looked at between turns, when a selection passes over many. */
const STRIDE = 300;

export interface Listing {
  groupId: number;
  selection: Selection;
  order: Order;
  /** To sort by in place of `order.by`. */
  ranking?: Ranking;
  after: Position | undefined;
  limit: number;
}

export interface Page<Item> {
  items: Item[];
  next: Position | null;
}

export interface Thread {
  id: number;
  subject: string;
  total: number;
  unread: number;
  score: number;
  /** Those that the selection takes, parents before their replies. */
  articles: ArticleRow[];
}

export function listArticles(store: Store, listing: Listing): Promise<Page<ArticleRow>> {
  const { groupId, selection, order } = listing;
  const selects = selector(selection);
  return page(store, listing, { table: "articles", groupId, shelves: shelvesOf(selection), order }, (id) => {
    const row = articleById(store, id);
    return row && selects(row) ? row : undefined;
  });
}

export function listThreads(store: Store, listing: Listing): Promise<Page<Thread>> {
  const { groupId, selection, order } = listing;
  const selects = selector(selection);
  // A thread stands on the most visible shelf of its articles, so a hidden article can be in a thread on any.
  const shelves = selection.hidden ? Object.values(Shelf) : shelvesOf(selection);
  return page(store, listing, { table: "threads", groupId, shelves, order }, (id) => {
    const thread = readThread(store, id);
    const articles = thread.articles.filter(selects);
    return articles.length > 0 ? { ...thread, articles } : undefined;
  });
}

export function readThread(store: Store, id: number): Thread {
  const articles = inReadingOrder(articlesOfThread(store, id));
  return {
    id,
    subject: articles[0]?.subject ?? "",
    total: articles.length,
    unread: articles.filter(isUnread).length,
    score: articles.reduce((sum, row) => sum + row.score, 0),
    articles,
  };
}

async function page<Item>(
  store: Store,
  listing: Listing,
  scan: Scan,
  pick: (id: number) => Item | undefined,
): Promise<Page<Item>> {
  const { ranking, limit } = listing;
  if (ranking) {
    const ranked = await firstRanked(store, scan, { ranking, after: listing.after, count: limit + 1 }, pick);
    const items = ranked.slice(0, limit).map(({ item }) => item);
    return { items, next: (ranked.length > limit && ranked[limit - 1]) || null };
  }
  const rare = rareEntries(store, scan, listing.selection);
  const compare = comparing(scan.order);
  const entriesAfter = (after: Position | undefined, count: number): Entry[] =>
    rare?.filter((entry) => !after || compare(entry, after) > 0).slice(0, count) ??
    scanAfter(store, scan, after, count);

  const items: Item[] = [];
  let last: Position | null = null;
  // One entry more than the limit tells whether there is a next page.
  for (let [after, count] = [listing.after, listing.limit + 1]; ; count = STRIDE) {
    const entries = entriesAfter(after, count);
    for (const entry of entries) {
      const item = pick(entry.id);
      if (item === undefined) continue;
      if (items.length === listing.limit) return { items, next: last };
      items.push(item);
      last = entry;
    }
    if (entries.length < count) return { items, next: null };
    after = entries.at(-1);
    await store.turn();
  }
}

/** The whole list, if the selection names few numbers, or a mark that few articles have. */
function rareEntries(store: Store, scan: Scan, selection: Selection): Entry[] | undefined {
  // A low score gives these two without any range showing it.
  const marks = requiredMarks(selection).filter((name) => name !== "read" && name !== LOW_SCORE);
  const ranges = [selection.articles, ...marks.map((mark) => smallRange(store, scan.groupId, mark, RARE))];
  const range = ranges.find((each) => each && countOf(each) <= RARE);
  if (!range) return undefined;
  const rows = range.flatMap((span) => articlesIn(store, scan.groupId, span, RARE));
  const ids = new Set(rows.map((row) => (scan.table === "threads" ? row.thread : row.id)));
  return [...ids].flatMap((id) => entryOf(store, scan, id) ?? []).sort(comparing(scan.order));
}
