import type { Store } from "./store.ts";

/** Where a message on its way in is to go. It is kept so that a second try does the same, whatever has changed. */
export interface Routing {
  groups: string[];
  marks: string[];
}

export function routingOf(store: Store, receipt: string): Routing | undefined {
  const [json] = store.column<string>("SELECT routing FROM routings WHERE receipt = ?", receipt);
  return json === undefined ? undefined : (JSON.parse(json) as Routing);
}

export function saveRouting(store: Store, receipt: string, routing: Routing): void {
  store.run("INSERT OR REPLACE INTO routings VALUES (?, ?)", receipt, JSON.stringify(routing));
}

export function hasRoutings(store: Store, prefix: string): boolean {
  const sql = "SELECT 1 FROM routings WHERE receipt >= :prefix AND receipt < :prefix || char(1114111)";
  return store.get(sql, { prefix }) !== undefined;
}

export function forgetRoutings(store: Store, prefix: string): void {
  store.run("DELETE FROM routings WHERE receipt >= :prefix AND receipt < :prefix || char(1114111)", { prefix });
}

export function wasDelivered(store: Store, server: string, digest: string): boolean {
  return store.get("SELECT 1 FROM deliveredMail WHERE server = ? AND digest = ?", server, digest) !== undefined;
}

export function recordDelivered(store: Store, server: string, digest: string, now: number): void {
  store.run("INSERT OR REPLACE INTO deliveredMail VALUES (?, ?, ?)", server, digest, now);
}

export function forgetDelivered(store: Store, before: number): void {
  store.run("DELETE FROM deliveredMail WHERE at < ?", before);
}

/** The messages that a source was asked to keep after they were fetched, each with the time of that. */
export function mailLeftAt(store: Store, source: string): Map<string, number> {
  const rows = store.all<{ id: string; at: number }>("SELECT id, at FROM mailLeft WHERE source = ?", source);
  return new Map(rows.map(({ id, at }) => [id, at]));
}

export function isMailLeft(store: Store, source: string, id: string): boolean {
  return store.get("SELECT 1 FROM mailLeft WHERE source = ? AND id = ?", source, id) !== undefined;
}

export function recordMailLeft(store: Store, source: string, id: string, now: number): void {
  store.run("INSERT OR IGNORE INTO mailLeft VALUES (?, ?, ?)", source, id, now);
}

export function forgetMailLeft(store: Store, source: string, id: string): void {
  store.run("DELETE FROM mailLeft WHERE source = ? AND id = ?", source, id);
}

/** The names of a server's groups that hold a message with this id, the latest arrival first. */
export function groupsHolding(store: Store, server: string, idHash: number, messageId: string): string[] {
  return store.column(
    `SELECT name FROM articles JOIN groups ON groups.id = groupId
     WHERE idHash = ? AND messageId = ? AND server = ? AND listed AND NOT deleted ORDER BY articles.id DESC LIMIT 100`,
    idHash,
    messageId,
    server,
  );
}

/** Whether a group has an article with this one's Message-ID, subject and date. */
export function holdsCopy(
  store: Store,
  groupId: number,
  { idHash, fingerprint }: { idHash: number; fingerprint: number },
): boolean {
  const sql = "SELECT 1 FROM articles WHERE idHash = ? AND groupId = ? AND fingerprint = ?";
  return store.get(sql, idHash, groupId, fingerprint) !== undefined;
}
