import type { Mailbox } from "../../formats/address.ts";
import { hashText } from "../../formats/hash.ts";
import type { Span } from "../../formats/ranges.ts";
import { isUnread, LISTED, Shelf, type ArticleRow, type OverviewColumns } from "./article-row.ts";
import { insertionLike, rowMaker } from "./statements.ts";
import type { Store } from "./store.ts";

export function articleById(store: Store, id: number): ArticleRow | undefined {
  return store.get("SELECT * FROM articles WHERE id = ?", id);
}

export function articlesById(store: Store, ids: number[]): ArticleRow[] {
  return store.all("SELECT * FROM articles WHERE id IN (SELECT value FROM json_each(?))", JSON.stringify(ids));
}

const FOUND = [...LISTED, "groupId", "fingerprint"] as const;
export type FoundRow = Pick<ArticleRow, (typeof FOUND)[number]>;
const foundRow = rowMaker(FOUND);
const FIND_BY_ID = `SELECT json_group_array(json_array(${FOUND.join()})) FROM articles
  WHERE id IN (SELECT value FROM json_each(?))`;

/** What a list of results needs, as one JSON text. */
export function foundById(store: Store, ids: number[]): FoundRow[] {
  const [json = "[]"] = store.column<string>(FIND_BY_ID, JSON.stringify(ids));
  return (JSON.parse(json) as unknown[][]).map(foundRow) as FoundRow[];
}

export function articleByNumber(store: Store, groupId: number, number: number): ArticleRow | undefined {
  return store.get("SELECT * FROM articles WHERE groupId = ? AND number = ?", groupId, number);
}

export function articleByKey(store: Store, groupId: number, key: string): ArticleRow | undefined {
  return store.get("SELECT * FROM articles WHERE groupId = ? AND key = ?", groupId, key);
}

/** An article with this Message-ID: in the given group if it has one, else in any that clients can see. */
export function articleByMessageId(store: Store, messageId: string, groupId: number): ArticleRow | undefined {
  return store.get(
    `SELECT articles.* FROM articles JOIN groups ON groups.id = groupId
     WHERE idHash = ? AND messageId = ? AND NOT deleted ORDER BY groupId != ?, virtual, number LIMIT 1`,
    hashText(messageId),
    messageId,
    groupId,
  );
}

/** A copy of this message that the group's present listing has not named yet. */
export function unlistedCopy(
  store: Store,
  group: { id: number; listing: number },
  { idHash, fingerprint, chars, digest }: Pick<ArticleRow, "idHash" | "fingerprint" | "chars" | "digest">,
): ArticleRow | undefined {
  const sql = `SELECT * FROM articles WHERE id IN (
      SELECT id FROM articles WHERE idHash = ? AND groupId = ? AND fingerprint = ? AND listing < ? LIMIT 20
    ) ORDER BY digest IS NOT ?, chars != ?, number LIMIT 1`;
  return store.get(sql, idHash, group.id, fingerprint, group.listing, digest, chars);
}

export function articlesIn(store: Store, groupId: number, [low, high]: Span, limit: number): ArticleRow[] {
  const sql = "SELECT * FROM articles WHERE groupId = ? AND number BETWEEN ? AND ? ORDER BY number LIMIT ?";
  return store.all(sql, groupId, low, high, limit);
}

export function numbersIn(store: Store, groupId: number, [low, high]: Span, limit: number): number[] {
  const sql = "SELECT number FROM articles WHERE groupId = ? AND number BETWEEN ? AND ? ORDER BY number LIMIT ?";
  return store.column(sql, groupId, low, high, limit);
}

/** The nearest number on that side that has an article. */
export function numberBeside(
  store: Store,
  groupId: number,
  side: "before" | "after",
  number: number,
): number | undefined {
  const nearest = side === "after" ? "number > ? ORDER BY number" : "number < ? ORDER BY number DESC";
  return store.column<number>(
    `SELECT number FROM articles WHERE groupId = ? AND ${nearest} LIMIT 1`,
    groupId,
    number,
  )[0];
}

export function articlesArrived(store: Store, groupId: number, afterId: number, limit: number): ArticleRow[] {
  return store.all("SELECT * FROM articles WHERE groupId = ? AND id > ? ORDER BY id LIMIT ?", groupId, afterId, limit);
}

/** Unread articles that scores hide. A group's own count has them too. */
export function countHiddenUnread(store: Store, groupId: number): number {
  const sql = "SELECT marks, low, count(*) AS count FROM articles WHERE groupId = ? AND shelf = ? GROUP BY marks, low";
  const kinds = store.all<{ marks: string; low: number; count: number }>(sql, groupId, Shelf.hiddenWanted);
  return kinds.filter(isUnread).reduce((sum, { count }) => sum + count, 0);
}

export function crosspostsOf(store: Store, crosspost: number): ArticleRow[] {
  return store.all("SELECT * FROM articles WHERE crosspost = ?", crosspost);
}

export type Kinship = Pick<ArticleRow, "thread" | "parent" | "gatherHash">;
export type Placement = Omit<ArticleRow, "id" | keyof OverviewColumns | keyof Kinship>;

let insertion: ReturnType<typeof insertionLike> | undefined;

/** In parts, since joining them would cost a tenth of an import. Gives the id. */
export function insertArticle(store: Store, placement: Placement, columns: OverviewColumns, kinship: Kinship): number {
  const parts = [placement, columns, kinship];
  insertion ??= insertionLike("articles", parts);
  return store.insertWith(insertion.sql, insertion.valuesOf(parts));
}

export function authorsAfter(
  store: Store,
  id: number,
  limit: number,
): (Mailbox & Pick<ArticleRow, "id" | "thread" | "toKey" | "uninteresting">)[] {
  const columns = "id, thread, toKey, uninteresting, senderName AS name, senderAddress AS address";
  return store.all(`SELECT ${columns} FROM articles WHERE id > ? ORDER BY id LIMIT ?`, id, limit);
}

export function updateArticle(store: Store, id: number, fields: Partial<ArticleRow>): void {
  store.update("articles", id, fields);
}

export function deleteArticle(store: Store, id: number): void {
  store.run("DELETE FROM articles WHERE id = ?", id);
  for (const table of ["lessons", "outbox"]) store.run(`DELETE FROM ${table} WHERE articleId = ?`, id);
}

/** Whether any of a group's articles has another number than its source gives it. */
export function hasOwnNumbers(store: Store, groupId: number): boolean {
  return store.get("SELECT 1 FROM articles WHERE groupId = ? AND ownNumber LIMIT 1", groupId) !== undefined;
}

export function isNumberTaken(store: Store, groupId: number, number: number): boolean {
  const taken = (table: string): boolean =>
    store.get(`SELECT 1 FROM ${table} WHERE groupId = ? AND number = ?`, groupId, number) !== undefined;
  return taken("articles") || taken("tombstones");
}

export function latestArticleId(store: Store): number {
  return store.column<number>("SELECT seq FROM sqlite_sequence WHERE name = 'articles'")[0] ?? 0;
}
