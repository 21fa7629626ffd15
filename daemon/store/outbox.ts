import { isPrivateMark } from "../marks/names.ts";
import type { Store } from "./store.ts";

/** A mark that the user changed, and that its source has yet to hear of. Only the latest change of each is kept. */
export interface OutboxRow {
  id: number;
  articleId: number;
  mark: string;
  marked: number;
}

export function queueMarks(
  store: Store,
  article: { id: number; groupId: number },
  add: string[],
  remove: string[],
): void {
  for (const mark of [...add, ...remove].filter((name) => !isPrivateMark(name))) {
    const sql = "INSERT OR REPLACE INTO outbox (groupId, articleId, mark, marked) VALUES (?, ?, ?, ?)";
    store.run(sql, article.groupId, article.id, mark, Number(add.includes(mark)));
    store.emitOnCommit("outbox");
  }
}

export function queuedIn(store: Store, groupId: number, limit: number): OutboxRow[] {
  return store.all("SELECT * FROM outbox WHERE groupId = ? ORDER BY id LIMIT ?", groupId, limit);
}

export function queuedMarksOf(store: Store, articleId: number): string[] {
  return store.column("SELECT mark FROM outbox WHERE articleId = ?", articleId);
}

export function settleQueued(store: Store, groupId: number, lastId: number): void {
  store.run("DELETE FROM outbox WHERE groupId = ? AND id <= ?", groupId, lastId);
}

export function groupsWithQueuedMarks(store: Store): number[] {
  const after = (id: number): number | undefined =>
    store.column<number>("SELECT groupId FROM outbox WHERE groupId > ? ORDER BY groupId LIMIT 1", id)[0];
  const ids: number[] = [];
  for (let id = after(0); id !== undefined; id = after(id)) ids.push(id);
  return ids;
}

export function queuedCount(store: Store): number {
  return store.column<number>("SELECT count(*) FROM outbox")[0] ?? 0;
}
