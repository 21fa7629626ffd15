import { randomUUID } from "node:crypto";
import type { Store } from "./store.ts";

// What is to be sent to webhooks. A sent one stays a while without its body, so that no copy of its article follows.

export interface Delivery {
  id: number;
  uuid: string;
  body: string;
  failures: number;
  nextTry: number;
}

export function queueDelivery(store: Store, webhook: string, fingerprint: number, body: string, now: number): void {
  const sql = "INSERT OR IGNORE INTO deliveries (webhook, fingerprint, uuid, body, nextTry) VALUES (?, ?, ?, ?, ?)";
  store.run(sql, webhook, fingerprint, randomUUID(), body, now);
}

export function nextDelivery(store: Store, webhook: string): Delivery | undefined {
  return store.get(
    "SELECT * FROM deliveries WHERE webhook = ? AND sentAt IS NULL ORDER BY nextTry, id LIMIT 1",
    webhook,
  );
}

export function recordSent(store: Store, id: number, now: number): void {
  store.update("deliveries", id, { sentAt: now, body: "", error: null });
}

export function recordUnsent(store: Store, { id, failures }: Delivery, error: string, nextTry: number): void {
  store.update("deliveries", id, { failures: failures + 1, error, nextTry });
}

/** How many wait, and why the one that failed last did. */
export function backlogOf(store: Store, webhook: string): { queued: number; error: string | null } {
  const waiting = "FROM deliveries WHERE webhook = ? AND sentAt IS NULL";
  return {
    queued: store.column<number>(`SELECT count(*) ${waiting}`, webhook)[0] ?? 0,
    error:
      store.column<string>(`SELECT error ${waiting} AND error NOT NULL ORDER BY nextTry DESC LIMIT 1`, webhook)[0] ??
      null,
  };
}

/** Drops old ones that were sent, or whose webhook is no longer among those named. */
export function dropDeliveries(store: Store, before: number, webhooks: string[]): void {
  store.run("DELETE FROM deliveries WHERE sentAt < ?", before);
  store.run(
    "DELETE FROM deliveries WHERE sentAt IS NULL AND nextTry < ? AND webhook NOT IN (SELECT value FROM json_each(?))",
    before,
    JSON.stringify(webhooks),
  );
}
