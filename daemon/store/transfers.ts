import type { Store } from "./store.ts";

/** An article that is to be copied or moved. The row goes when that is complete. */
export interface TransferRow {
  id: number;
  /** The request that it came with. */
  job: number;
  articleId: number;
  groupId: number;
  targetId: number;
  removes: number;
  /** A mark that the article does not take along. */
  dropping: string | null;
}

export function nextJob(store: Store): number {
  return (store.column<number>("SELECT seq FROM sqlite_sequence WHERE name = 'transfers'")[0] ?? 0) + 1;
}

export function insertTransfer(store: Store, row: Omit<TransferRow, "id">): void {
  store.insert("transfers", row);
}

export function isMoving(store: Store, articleId: number): boolean {
  return store.get("SELECT 1 FROM transfers WHERE articleId = ? AND removes", articleId) !== undefined;
}

export function openJobs(store: Store): number[] {
  return store.column("SELECT DISTINCT job FROM transfers ORDER BY job");
}

/** What is left of each job, by the groups that it goes between. */
export function transferSummaries(
  store: Store,
): { job: number; source: string; target: string; removes: number; count: number }[] {
  return store.all(
    `SELECT job, source.fullName AS source, target.fullName AS target, removes, count(*) AS count
     FROM transfers JOIN groups source ON source.id = groupId JOIN groups target ON target.id = targetId
     GROUP BY job, groupId ORDER BY job, groupId`,
  );
}

export function transfersOf(store: Store, job: number, afterId: number, limit: number): TransferRow[] {
  return store.all("SELECT * FROM transfers WHERE job = ? AND id > ? ORDER BY id LIMIT ?", job, afterId, limit);
}

export function deleteTransfer(store: Store, id: number): void {
  store.run("DELETE FROM transfers WHERE id = ?", id);
}

export function deleteAllTransfers(store: Store): void {
  store.run("DELETE FROM transfers");
}
