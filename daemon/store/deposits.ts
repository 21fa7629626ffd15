import type { Store } from "./store.ts";

/** A message on its way into a group. The row is written before the store is touched, so a crash can be looked into. */
export interface DepositRow {
  /** The sender's own name for this delivery. */
  receipt: string;
  groupId: number;
  /** The message can only be among the articles with higher ids. */
  afterId: number;
  fingerprint: number;
  /** Null when the source moves the message by itself. */
  digest: string | null;
  marks: string;
  /** The store is known to have the message. */
  done: number;
  /** The article that it became, once that is known. */
  articleId: number | null;
}

export function depositOf(store: Store, receipt: string): DepositRow | undefined {
  return store.get("SELECT * FROM deposits WHERE receipt = ?", receipt);
}

export function depositsUnder(store: Store, prefix: string): DepositRow[] {
  return store.all("SELECT * FROM deposits WHERE receipt >= :prefix AND receipt < :prefix || char(1114111)", {
    prefix,
  });
}

export function saveDeposit(store: Store, row: DepositRow): void {
  store.run(
    "INSERT OR REPLACE INTO deposits VALUES (:receipt, :groupId, :afterId, :fingerprint, :digest, :marks, :done, :articleId)",
    row,
  );
}

export function recordDone(store: Store, receipt: string, articleId?: number): void {
  if (articleId === undefined) store.run("UPDATE deposits SET done = 1 WHERE receipt = ?", receipt);
  else store.run("UPDATE deposits SET done = 1, articleId = ? WHERE receipt = ?", articleId, receipt);
}

export function unclaimedDeposits(store: Store, groupId: number): DepositRow[] {
  return store.all("SELECT * FROM deposits WHERE groupId = ? AND articleId IS NULL ORDER BY rowid", groupId);
}

export function claimedArticles(store: Store, groupId: number): number[] {
  return store.column("SELECT articleId FROM deposits WHERE groupId = ? AND articleId IS NOT NULL", groupId);
}

/** Call once the messages have left their source, so that the receipts cannot come again. */
export function forgetReceipts(store: Store, prefix: string): void {
  store.run("DELETE FROM deposits WHERE receipt >= :prefix AND receipt < :prefix || char(1114111)", { prefix });
}
