import { limits } from "../../formats/limits.ts";
import { countOf } from "../../formats/ranges.ts";
import { LOW_SCORE } from "../marks/names.ts";
import { isUnread, Shelf, type ArticleRow, type ListedRow } from "../store/article-row.ts";
import { articleById, articlesIn } from "../store/articles.ts";
import { smallRange } from "../store/mark-spans.ts";
import { comparing, entryOf, scanAfter, type Entry, type Order, type Position, type Scan } from "../store/scan.ts";
import type { Store } from "../store/store.ts";
import { listedOfThread } from "../store/threads.ts";
import { inReadingOrder } from "../threading/reading-order.ts";
import { firstRanked } from "./rankings.ts";
import { requiredMarks, selector, shelvesOf, type Selection } from "./selection.ts";

/** Up to this many articles with a mark are fetched and sorted; with more, walking the index finds them soon enough. */
const RARE = 1000;
/** Entries looked at between turns, when a selection passes over many. */
const PASSED_OVER = 300;

export interface Listing {
  groupId: number;
  selection: Selection;
  order: Order;
  /** To sort by in place of `order.by`: the first of these that an article has. */
  labels?: string[];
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
  articles: ListedRow[];
  /** How many more it takes, which are past the limit on one reply. */
  omitted: number;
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
  const pick = (id: number): Thread | undefined => {
    const thread = readThread(store, id, selects);
    return thread.articles.length > 0 ? thread : undefined;
  };
  return page(store, listing, { table: "threads", groupId, shelves, order }, pick, ({ articles }) => articles.length);
}

export function readThread(store: Store, id: number, selects = (_row: ListedRow): boolean => true): Thread {
  const articles = inReadingOrder(listedOfThread(store, id));
  const selected = articles.filter(selects);
  return {
    id,
    subject: articles[0]?.subject ?? "",
    total: articles.length,
    unread: articles.filter(isUnread).length,
    score: articles.reduce((sum, row) => sum + row.score, 0),
    articles: selected.slice(0, limits.threadArticles),
    omitted: Math.max(selected.length - limits.threadArticles, 0),
  };
}

async function page<Item>(
  store: Store,
  listing: Listing,
  scan: Scan,
  pick: (id: number) => Item | undefined,
  articlesOn: (item: Item) => number = () => 1,
): Promise<Page<Item>> {
  const { labels, limit } = listing;
  const items: Item[] = [];
  let last: Position | null = null;
  let room: number = limits.threadArticles;
  /** False when the page is full. */
  const add = (item: Item, position: Position): boolean => {
    room -= articlesOn(item);
    if (items.length === limit || room < 0) return false;
    items.push(item);
    last = position;
    return true;
  };
  if (labels) {
    const ranked = await firstRanked(store, scan, { labels, after: listing.after, count: limit + 1 }, pick);
    return { items, next: ranked.every((entry) => add(entry.item, entry)) ? null : last };
  }
  const rare = rareEntries(store, scan, listing.selection);
  const compare = comparing(scan.order);
  const entriesAfter = (after: Position | undefined, count: number): Entry[] =>
    rare?.filter((entry) => !after || compare(entry, after) > 0).slice(0, count) ??
    scanAfter(store, scan, after, count);

  // One entry more than the limit tells whether there is a next page.
  for (let [after, count] = [listing.after, listing.limit + 1]; ; count = PASSED_OVER) {
    const entries = entriesAfter(after, count);
    for (const entry of entries) {
      const item = pick(entry.id);
      if (item !== undefined && !add(item, entry)) return { items, next: last };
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
