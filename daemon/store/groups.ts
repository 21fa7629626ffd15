import type { DefinedBy, Role } from "../../backends/backend.ts";
import type { Store } from "./store.ts";

export const Level = { default: 3, lastSubscribed: 5, unsubscribed: 6, zombie: 8, killed: 9 } as const;

export interface GroupRow {
  id: number;
  /** `SERVER:NAME`, which clients know as the group's id. */
  fullName: string;
  server: string;
  name: string;
  level: number;
  /** The user set the level, so the server's `subscribe` patterns no longer do. */
  levelChosen: number;
  topic: string | null;
  /** The group's own parameters, as JSON. */
  parameters: string;
  /** The URL, regexp or query of a group that a client added. */
  definition: string | null;
  definedBy: DefinedBy | null;
  /** Hidden from clients, but kept in case it is added again. */
  deleted: number;
  /** Its server named it when last asked. */
  listed: number;
  virtual: number;
  title: string | null;
  description: string | null;
  site: string | null;
  source: string | null;
  estimate: number | null;
  role: Role | null;
  cursor: string | null;
  /** The highest number ever given out. */
  high: number;
  /** Up to this number the marks came from a newsrc, and wait for their articles however late those come. */
  restoredHigh: number;
  /** Added to the source's numbers, since it renumbered the group. */
  numberOffset: number;
  /** Counts the times that the source was listed anew. */
  listing: number;
  listingOpen: number;
  total: number;
  unread: number;
  syncedAt: number | null;
  triedAt: number | null;
  /** When a sync last brought articles. */
  changedAt: number | null;
  /** Tries that have failed in a row, and the kind of the last failure. */
  failures: number;
  fault: string | null;
  /** The source does not want to be polled before this. */
  notBefore: number | null;
  /** The source is gone for good, so it is no longer polled. */
  stopped: number;
  error: string | null;
  problems: string | null;
  /** Stands for the rules that its scores come from. Empty for no rules; null while it is being rescored. */
  rulesHash: string | null;
  /** Its marks teach its ADAPT file. */
  adaptive: number;
}

export interface GroupQuery {
  levels: number[];
  server?: string | undefined;
  /** Includes the topics below it. */
  topic?: string | undefined;
  /** Part of the name, title or description. */
  text?: string | undefined;
}

export function groupById(store: Store, id: number): GroupRow | undefined {
  return store.get("SELECT * FROM groups WHERE id = ?", id);
}

export function groupByName(store: Store, fullName: string): GroupRow | undefined {
  return store.get("SELECT * FROM groups WHERE fullName = ?", fullName);
}

export function insertGroup(
  store: Store,
  fields: Pick<GroupRow, "server" | "name" | "level"> & Partial<GroupRow>,
): number {
  return store.insert("groups", { fullName: `${fields.server}:${fields.name}`, ...fields });
}

export function updateGroup(store: Store, id: number, fields: Partial<GroupRow>): void {
  store.update("groups", id, fields);
}

export function addToCounts(store: Store, id: number, total: number, unread: number): void {
  store.run("UPDATE groups SET total = total + ?, unread = unread + ? WHERE id = ?", total, unread, id);
}

/** Removes a group that has no articles left, with all that is known about it. */
export function deleteGroup(store: Store, id: number): void {
  for (const table of ["markSpans", "tombstones", "missingAncestors", "undoEntries", "lessons", "outbox", "deposits"]) {
    store.run(`DELETE FROM ${table} WHERE groupId = ?`, id);
  }
  store.run("DELETE FROM groups WHERE id = ?", id);
}

export function findGroups(store: Store, query: GroupQuery, after: string, limit: number): GroupRow[] {
  // A news server has a hundred thousand killed groups, which this index leaves out.
  const alive = query.levels.every((level) => level < Level.zombie) ? "level <= 7 AND" : "";
  return store.all(
    `SELECT * FROM groups WHERE ${alive} fullName > :after AND NOT deleted
       AND level IN (SELECT value FROM json_each(:levels)) AND (:server IS NULL OR server = :server)
       AND (:topic IS NULL OR instr(topic || '/', :topic || '/') = 1)
       AND (:text IS NULL OR instr(lower(concat_ws(' ', name, title, description)), lower(:text)))
     ORDER BY fullName LIMIT :limit`,
    {
      after,
      limit,
      levels: JSON.stringify(query.levels),
      server: query.server ?? null,
      topic: query.topic ?? null,
      text: query.text ?? null,
    },
  );
}

/** Subscribed and unsubscribed groups. */
export function aliveGroups(store: Store): GroupRow[] {
  return store.all("SELECT * FROM groups WHERE level <= 7 AND NOT deleted ORDER BY fullName");
}

export function realGroupNames(store: Store): string[] {
  return store.column("SELECT fullName FROM groups WHERE level <= 7 AND NOT deleted AND NOT virtual ORDER BY fullName");
}

export function groupsToSync(store: Store, server: string): GroupRow[] {
  const sql = "SELECT * FROM groups WHERE server = ? AND level <= ? AND listed AND NOT deleted ORDER BY level, id";
  return store.all(sql, server, Level.lastSubscribed);
}

export function definedGroups(store: Store): GroupRow[] {
  return store.all("SELECT * FROM groups WHERE definition IS NOT NULL");
}

export function groupsUnder(store: Store, topic: string): GroupRow[] {
  return store.all("SELECT * FROM groups WHERE topic IS NOT NULL AND instr(topic || '/', ? || '/') = 1", topic);
}

/** A page of the names that a server gave when it was last asked. */
export function listedNames(store: Store, server: string, after: string, limit: number): string[] {
  const sql = "SELECT name FROM groups WHERE fullName > ? AND fullName < ? AND listed ORDER BY fullName LIMIT ?";
  return store.column(sql, `${server}:${after}`, `${server};`, limit);
}

/** Groups with anything in them that the user chose or read. */
export function groupsWithState(store: Store): GroupRow[] {
  return store.all(
    `SELECT * FROM groups WHERE level < 9 OR levelChosen OR high > 0 OR topic IS NOT NULL OR parameters != '{}'
     ORDER BY fullName`,
  );
}

export function groupBySource(store: Store, server: string, source: string): GroupRow | undefined {
  // The plus keeps SQLite from walking all of the server's groups.
  return store.get("SELECT * FROM groups WHERE +server = :server AND (source = :source OR definition = :source)", {
    server,
    source,
  });
}

export function hasGroups(store: Store): boolean {
  return store.get("SELECT 1 FROM groups LIMIT 1") !== undefined;
}

/** The group of that name, and those whose names go on from it after a dot or a slash. */
export function groupsBelow(store: Store, server: string, name: string): GroupRow[] {
  const sql = "SELECT * FROM groups WHERE fullName = :id OR (fullName > :id || '.' AND fullName < :id || '0')";
  return store.all(sql, { id: `${server}:${name}` });
}

export function groupsWithParameter(store: Store, name: string): GroupRow[] {
  return store.all("SELECT * FROM groups WHERE parameters ->> ? IS NOT NULL", `$."${name}"`);
}

export function setHigh(store: Store, { id, high }: GroupRow): void {
  store.run("UPDATE groups SET high = ? WHERE id = ?", high, id);
}
