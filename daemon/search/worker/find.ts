import { wantedPhrases, type Query } from "../../../formats/query/query.ts";
import type { Store } from "../../store/store.ts";
import type { Files, Page, Rank } from "../terms.ts";
import { anyOf, filterOf, type Filter } from "./conditions.ts";
import { readerOf } from "./index-file.ts";

/** A word in the subject counts for most. Lower is better in FTS5. */
const RELEVANCE = "-bm25(words, 5, 2, 1, 2, 1)";
/** With more matches than this, it pays to rule out the old ones before sorting. */
const MANY = 1000;
/** Passing this many entries of the index by date costs far less than looking up the date of one match. */
const LOOKED_AT_FOR_EACH_MATCH = 16;

export function find(files: Files, query: Query, page: Page): { total: number; ranks: Rank[] } {
  const store = readerOf(files);
  return store.snapshot(() => {
    const filter = filterOf(query, { store, bounded: false, virtualGroups: true });
    const isPlain = filter.match && filter.conditions.length === 0;
    const counting = `SELECT count(*) ${isPlain ? "FROM words WHERE words MATCH :match" : matchesOf(filter)}`;
    const total = store.adHoc<[number]>(counting, filter.values)[0]?.[0] ?? 0;
    if (total === 0) return { total, ranks: [] };
    const narrowed =
      filter.match && total > MANY && page.sort === "-date" ? onlyRecent(store, filter, page, total) : filter;
    return { total, ranks: ranksOf(store, query, narrowed, page) };
  });
}

function matchesOf({ match, conditions }: Filter, join = ""): string {
  const tables = match ? "words CROSS JOIN documents ON documents.id = words.rowid" : "documents";
  return `FROM ${tables} ${join} WHERE ${[match ? "words MATCH :match" : "1", ...conditions].join(" AND ")}`;
}

function narrow(filter: Filter, condition: string, values: Filter["values"]): Filter {
  return { ...filter, conditions: [...filter.conditions, condition], values: { ...filter.values, ...values } };
}

function from(filter: Filter, key: string, { sort, after }: Page): Filter {
  if (!after) return filter;
  const condition = `(${key}, documents.id) ${isAscending(sort) ? ">" : "<"} (:key, :id)`;
  return narrow(filter, condition, { key: after[0], id: after[1] });
}

function isAscending(sort: Page["sort"]): boolean {
  return sort === "date" || sort === "score";
}

function ranksOf(store: Store, query: Query, filter: Filter, page: Page): Rank[] {
  const { key, join, values } = sortingOf(query, filter, page);
  const direction = isAscending(page.sort) ? "ASC" : "DESC";
  const rest = from(filter, key, page);
  const sql = `SELECT ${key}, documents.id ${matchesOf(rest, join)} ORDER BY 1 ${direction}, 2 ${direction} LIMIT :limit`;
  return store.adHoc(sql, { ...rest.values, ...values, limit: page.limit });
}

function sortingOf(query: Query, { match }: Filter, { sort }: Page): { key: string; join?: string; values?: object } {
  if (sort.endsWith("score")) return { key: "coalesce((SELECT score FROM articles WHERE id = documents.id), 0)" };
  const phrases = wantedPhrases(query);
  if (sort !== "relevance" || phrases.length === 0) return { key: "documents.dateKey" };
  if (match) return { key: RELEVANCE };
  // The LIMIT keeps SQLite from running the search once for each document.
  const join = `LEFT JOIN (SELECT rowid AS rankedId, ${RELEVANCE} AS relevance FROM words WHERE words MATCH :any LIMIT -1)
    ON rankedId = documents.id`;
  return { key: "coalesce(relevance, 0)", join, values: { any: anyOf(phrases) } };
}

/**
 * Any page's worth of matches gives a date that the page cannot reach below. Articles mostly arrive in order of date,
 * so the last to arrive give a late one, and FTS5 can then skip all ids before the first article of that date.
 */
function onlyRecent(store: Store, filter: Filter, page: Page, total: number): Filter {
  const rest = from(filter, "documents.dateKey", page);
  const sql = `SELECT documents.dateKey ${matchesOf(rest)} ORDER BY words.rowid DESC LIMIT :limit`;
  const dates = store.adHoc<[number]>(sql, { ...rest.values, limit: page.limit }).flat();
  if (dates.length < page.limit) return filter;
  const [earliest, latest] = [Math.min(...dates), page.after?.[0] ?? Number.MAX_SAFE_INTEGER];
  const first = `SELECT min(id), count(*) FROM (
    SELECT id FROM documents INDEXED BY documentsByDate WHERE dateKey BETWEEN :earliest AND :latest LIMIT +:most)`;
  // After an import of many groups the last to arrive can be old. Looking further would cost more than it saves.
  const most = LOOKED_AT_FOR_EACH_MATCH * total;
  const [least, count] = store.adHoc<[number | null, number]>(first, { earliest, latest, most })[0] ?? [];
  const low = count === most ? 0 : (least ?? 0);
  return narrow(filter, "words.rowid >= CAST(:low AS INTEGER) AND documents.dateKey >= :earliest", { low, earliest });
}

export function boundedFilter(store: Store, query: Query): Filter {
  return filterOf(query, { store, bounded: true, virtualGroups: false });
}

/** Those of the articles that pass a bounded filter. */
export function passing(store: Store, filter: Filter, ids: number[]): number[] {
  if (ids.length === 0) return [];
  const sorted = ids.toSorted((a, b) => a - b);
  const listed = "IN (SELECT value FROM json_each(:ids))";
  // The plus keeps FTS5 from searching once for each id.
  const among = filter.match
    ? `words.rowid BETWEEN CAST(:low AS INTEGER) AND CAST(:high AS INTEGER) AND +words.rowid ${listed}`
    : `documents.id ${listed}`;
  const few = narrow(filter, among, { ids: JSON.stringify(sorted), low: sorted[0] ?? 0, high: sorted.at(-1) ?? 0 });
  return store
    .adHoc<[number]>(`SELECT documents.id ${matchesOf(few)} ORDER BY documents.dateKey, 1`, few.values)
    .flat();
}

/** Those of the articles that match, oldest first. */
export function matching(files: Files, query: Query, ids: number[]): number[] {
  const store = readerOf(files);
  return store.snapshot(() => passing(store, boundedFilter(store, query), ids));
}
