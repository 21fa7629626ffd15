import type { ArticleRow, Standing } from "./article-row.ts";
import type { GroupRow } from "./groups.ts";
import type { Store } from "./store.ts";

/** Articles of one group that wait to be scored. */
export interface Requests {
  groupId: number;
  articleIds: number[];
  lastId: number;
}

/** A place in the list of the best articles. */
export type Rank = [score: number, dateKey: number, id: number];

const REQUEST = "INSERT OR REPLACE INTO scoreRequests (articleId, groupId) SELECT articles.id, groupId FROM articles";
const RULED = "JOIN groups ON groups.id = groupId AND rulesHash IS NOT ''";

/** A request that is made again gets a new id, so it outlasts the settling of the one being worked on. */
export function requestScore(store: Store, articleId: number, when: "always" | "if it has rules" = "always"): void {
  store.run(`${REQUEST} ${when === "always" ? "" : RULED} WHERE articles.id = ?`, articleId);
  store.emitOnCommit("scoreRequests");
}

/** Any one article will do: where rules look at relatives, its whole thread is scored with it. */
export function requestThreadScore(store: Store, thread: number): void {
  store.run(`${REQUEST} ${RULED} WHERE thread = ? LIMIT 1`, thread);
  store.emitOnCommit("scoreRequests");
}

export function requestProvisional(store: Store, groupId: number): void {
  store.run(`${REQUEST} INDEXED BY articlesProvisional WHERE provisional AND groupId = ?`, groupId);
}

export function nextRequests(store: Store, limit: number): Requests | undefined {
  const rows = store.all<{ id: number; groupId: number; articleId: number }>(
    `SELECT * FROM scoreRequests WHERE groupId = (SELECT groupId FROM scoreRequests ORDER BY id LIMIT 1)
     ORDER BY id LIMIT ?`,
    limit,
  );
  const last = rows.at(-1);
  return last && { groupId: last.groupId, articleIds: rows.map((row) => row.articleId), lastId: last.id };
}

export function settleRequests(store: Store, { groupId, lastId }: Requests): void {
  store.run("DELETE FROM scoreRequests WHERE groupId = ? AND id <= ?", groupId, lastId);
}

/** The groups that have articles, and those with these ids. */
export function groupsToScore(store: Store, others: number[] = []): GroupRow[] {
  return store.all(
    "SELECT * FROM groups WHERE total > 0 OR id IN (SELECT value FROM json_each(?)) ORDER BY virtual, level, id",
    JSON.stringify(others),
  );
}

/** As much of an article as a change of its marks or its score needs. */
export type ArticleState = Pick<
  ArticleRow,
  "id" | "groupId" | "number" | "thread" | "marks" | "sourceMarks" | "shelf" | keyof Standing
>;

/** Reading whole rows would take a third of the time of storing scores. */
export function stateOfArticle(store: Store, id: number): ArticleState | undefined {
  const columns = "id, groupId, number, thread, marks, sourceMarks, shelf, score, low, hidden, provisional";
  return store.get(`SELECT ${columns} FROM articles WHERE id = ?`, id);
}

/** Highest number first. */
export function pageOfIds(
  store: Store,
  groupId: number,
  below: number,
  limit: number,
): { id: number; number: number }[] {
  const sql = "SELECT id, number FROM articles WHERE groupId = ? AND number < ? ORDER BY number DESC LIMIT ?";
  return store.all(sql, groupId, below, limit);
}

/** The threads of these articles, apart from those that start below a number. */
export function threadsOf(store: Store, articleIds: number[], startingFrom: number): number[] {
  return store.column(
    `SELECT DISTINCT thread FROM json_each(?) AS wanted CROSS JOIN articles ON articles.id = wanted.value
     CROSS JOIN threads ON threads.id = thread WHERE threads.number >= ?`,
    JSON.stringify(articleIds),
    startingFrom,
  );
}

export function idsOfThreads(store: Store, threads: number[]): number[] {
  return store.column(
    "SELECT id FROM articles WHERE thread IN (SELECT value FROM json_each(?))",
    JSON.stringify(threads),
  );
}

/** The unread and ticked articles of all groups: the highest score first, and then the newest. */
export function rankedAfter(store: Store, [score, dateKey, id]: Rank, limit: number): ArticleRow[] {
  return store.all(
    `SELECT * FROM articles INDEXED BY articlesBest WHERE shelf = 1 AND (score, dateKey) <= (:score, :dateKey)
       AND (score, dateKey, id) < (:score, :dateKey, :id) ORDER BY score DESC, dateKey DESC, id DESC LIMIT :limit`,
    { score, dateKey, id, limit },
  );
}

/** Other copies of a message, in any group. */
export function copiesOf(store: Store, { id, idHash, fingerprint }: ArticleRow): ArticleRow[] {
  return store.all(
    "SELECT * FROM articles WHERE idHash = ? AND fingerprint = ? AND id != ? LIMIT 100",
    idHash,
    fingerprint,
    id,
  );
}
