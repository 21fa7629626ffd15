import { LISTED, Shelf, type ArticleRow, type ListedRow } from "./article-row.ts";
import { latestArticleId } from "./articles.ts";
import { rowMaker } from "./statements.ts";
import type { Store } from "./store.ts";

// SQL that runs for each article is put together once: looking up a new string in the cache costs as much as the query.

/** As much of an article as threading needs. */
export type Relative = Pick<
  ArticleRow,
  "id" | "number" | "thread" | "parent" | "refs" | "messageId" | "gatherHash" | "dateKey"
>;
const RELATIVE = "id, number, thread, parent, refs, messageId, gatherHash, dateKey";

export function articlesOfThread(store: Store, thread: number): ArticleRow[] {
  return store.all("SELECT * FROM articles WHERE thread = ?", thread);
}

const listedRow = rowMaker(LISTED);
const LIST_THREAD = `SELECT json_group_array(json_array(${LISTED.join()})) FROM articles WHERE thread = ?`;

/** As one JSON text, which takes a third less time than handing over the values one by one. */
export function listedOfThread(store: Store, thread: number): ListedRow[] {
  const [json = "[]"] = store.column<string>(LIST_THREAD, thread);
  return (JSON.parse(json) as unknown[][]).map(listedRow) as ListedRow[];
}

export function relativesOfThread(store: Store, thread: number): Relative[] {
  return store.all(`SELECT ${RELATIVE} FROM articles WHERE thread = ?`, thread);
}

export function numbersOfThread(store: Store, thread: number): number[] {
  return store.column("SELECT number FROM articles WHERE thread = ?", thread);
}

export function childrenOf(store: Store, { thread, number }: Relative): ArticleRow[] {
  return store.all("SELECT * FROM articles WHERE thread = ? AND parent = ?", thread, number);
}

const HOLDER = `SELECT ${RELATIVE}, min(number) FROM articles INDEXED BY articlesById
  WHERE idHash = ? AND groupId = ? HAVING min(number) IS NOT NULL`;

/** Of several articles under one id, the first gets the replies, as in Gnus. */
export function holderOf(store: Store, groupId: number, idHash: number): Relative | undefined {
  return store.get(HOLDER, idHash, groupId);
}

export function relativeByNumber(store: Store, groupId: number, number: number): Relative | undefined {
  return store.get(`SELECT ${RELATIVE} FROM articles WHERE groupId = ? AND number = ?`, groupId, number);
}

export type Root = Pick<ArticleRow, "thread" | "dateKey">;

const [ROOT_BEFORE = "", ROOT_AFTER = ""] = ["DESC", "ASC"].map(
  (direction) => `SELECT thread, dateKey FROM articles INDEXED BY articlesToGather
    WHERE groupId = ? AND gatherHash = ? AND dateKey BETWEEN ? AND ? ORDER BY dateKey ${direction} LIMIT 1`,
);

/** The nearest roots, before and after `date`, that have this loose subject. */
export function rootsToGather(store: Store, groupId: number, hash: number, date: number, window: number): Root[] {
  return [
    ...store.all<Root>(ROOT_BEFORE, groupId, hash, date - window, date),
    ...store.all<Root>(ROOT_AFTER, groupId, hash, date + 1, date + window),
  ];
}

const AWAITING = `SELECT ${RELATIVE} FROM missingAncestors AS missing JOIN articles ON id = articleId
  WHERE missing.groupId = ? AND missing.idHash = ? LIMIT ?`;

/** The articles that cite an id which their group does not hold. */
export function awaiting(store: Store, groupId: number, idHash: number, limit: number): Relative[] {
  return store.all(AWAITING, groupId, idHash, limit);
}

export function startAwaiting(store: Store, groupId: number, idHash: number, articleId: number): void {
  store.run("INSERT OR IGNORE INTO missingAncestors VALUES (?, ?, ?)", groupId, idHash, articleId);
}

export function stopAwaiting(store: Store, groupId: number, idHash: number, articleId: number): void {
  const sql = "DELETE FROM missingAncestors WHERE groupId = ? AND idHash = ? AND articleId = ?";
  store.run(sql, groupId, idHash, articleId);
}

/** A thread is named after the id of the article that began it; this is the id that the next article will get. */
export function nextThreadId(store: Store): number {
  return latestArticleId(store) + 1;
}

export function sizeOfThread(store: Store, thread: number): number {
  return store.column<number>("SELECT total FROM threads WHERE id = ?", thread)[0] ?? 0;
}

/** Gives the numbers of the articles that moved. */
export function moveThread(store: Store, from: number, to: number): number[] {
  return store.column("UPDATE articles SET thread = ? WHERE thread = ? RETURNING number", to, from);
}

const KEYS = "fromKey, subjectKey, toKey, labelKey, uninteresting";
// OR FAIL spares the journal that undoes one statement. An error undoes the whole transaction anyway.
const SUMMARISE = `INSERT OR FAIL INTO threads (id, groupId, number, shelf, total, score, lines, dateKey, ${KEYS})
  SELECT thread, groupId, first, best, total, sum, lines, newest, ${KEYS}
  FROM (
    SELECT groupId AS inGroup, min(number) AS first, count(*) AS total, sum(score) AS sum, max(dateKey) AS newest,
      CASE WHEN max(shelf = ${Shelf.wanted}) THEN ${Shelf.wanted} WHEN max(shelf = ${Shelf.done}) THEN ${Shelf.done}
        ELSE max(shelf) END AS best
    FROM articles WHERE thread = ?
  ) JOIN articles ON groupId = inGroup AND number = first`;

/** Works out what a thread is sorted by: its first article, its newest date and the sum of its scores. */
export function summariseThread(store: Store, thread: number): void {
  store.run("DELETE FROM threads WHERE id = ?", thread);
  store.run(SUMMARISE, thread);
}
