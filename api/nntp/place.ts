import type { Parts } from "../../daemon/parts.ts";
import { isSubscribed } from "../../daemon/reading/subscribed.ts";
import type { ArticleRow } from "../../daemon/store/article-row.ts";
import { articleByMessageId, articleByNumber, articlesIn } from "../../daemon/store/articles.ts";
import { groupById, type GroupRow } from "../../daemon/store/groups.ts";
import { SLICE } from "../../daemon/store/slices.ts";
import type { Store } from "../../daemon/store/store.ts";
import type { Span } from "../../formats/ranges.ts";
import { Rejection, type Answer } from "./answer.ts";

/** A client's selected group and current article (RFC 3977, section 6). */
export interface Place {
  readonly parts: Parts;
  groupId?: number;
  number?: number;
}

export interface Command {
  /** The arguments, as HELP shows them. Those in brackets are optional. */
  usage: string;
  run(place: Place, words: string[]): Answer | Promise<Answer>;
}

export interface Named {
  row: ArticleRow;
  /** Zero for an article that was named by its Message-ID. */
  number: number;
}

export function selectedGroup({ parts, groupId }: Place): GroupRow {
  const group = groupById(parts.store, groupId ?? 0);
  if (!group || !isSubscribed(group)) throw new Rejection("412 No group is selected");
  return group;
}

/** The article that a number or a Message-ID names, or else the current one. */
export function namedArticle(place: Place, word: string | undefined): Named {
  const { store } = place.parts;
  if (word?.startsWith("<")) {
    const row = articleByMessageId(store, word, place.groupId ?? 0);
    if (!row) throw new Rejection("430 No article has that Message-ID");
    return { row, number: 0 };
  }
  if (word !== undefined && !/^\d{1,16}$/.test(word)) throw new Rejection("501 Expected a number or a Message-ID");
  const row = articleByNumber(store, selectedGroup(place).id, Number(word ?? place.number ?? 0));
  if (!row) throw new Rejection(word ? "423 No article has that number" : "420 There is no current article");
  return { row, number: row.number };
}

export function isRange(word: string | undefined): word is string {
  return word !== undefined && /^\d+-/.test(word);
}

/** As `namedArticle`, but a range will do too. It must hold an article. */
export function namedArticles(place: Place, word: string | undefined): Iterable<Named> | AsyncIterable<Named> {
  if (!isRange(word)) return [namedArticle(place, word)];
  const [span, group] = [parseSpan(word), selectedGroup(place)];
  if (articlesIn(place.parts.store, group.id, span, 1).length === 0)
    throw new Rejection("423 No article is in that range");
  return articlesOfSpan(place.parts.store, group, span);
}

export function parseSpan(word: string): Span {
  const [, low, dash, high] = /^(\d{1,16})(?:(-)(\d{1,16})?)?$/.exec(word) ?? [];
  if (low === undefined) throw new Rejection("501 Expected a range such as 5, 5-9 or 5-");
  return [Number(low), Number(dash ? (high ?? Number.MAX_SAFE_INTEGER) : low)];
}

async function* articlesOfSpan(store: Store, group: GroupRow, [low, high]: Span): AsyncGenerator<Named> {
  for (let next = low; next <= high; await store.turn()) {
    const rows = articlesIn(store, group.id, [next, high], SLICE);
    for (const row of rows) yield { row, number: row.number };
    next = (rows[SLICE - 1]?.number ?? Infinity) + 1;
  }
}
