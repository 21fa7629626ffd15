import { limits } from "../../formats/limits.ts";
import type { Store } from "./store.ts";

export interface Change {
  seq: number;
  type: "articles" | "marks" | "scores" | "removed" | "group";
  group: string;
  articles?: string;
  add?: string[];
  remove?: string[];
  archived?: true;
}

export function logChange(store: Store, change: Omit<Change, "seq">): void {
  const seq = store.insert("changes", { change: JSON.stringify(change) });
  if (seq % 1000 === 0) store.run("DELETE FROM changes WHERE seq <= ?", seq - limits.changesKept);
  store.emitOnCommit("changes");
}

export function latestSeq(store: Store): number {
  return store.column<number>("SELECT seq FROM sqlite_sequence WHERE name = 'changes'")[0] ?? 0;
}

/** The changes after `since`; undefined when the log does not reach back that far, or is not that long. */
export function changesSince(store: Store, since: number, limit: number): Change[] | undefined {
  const sql = "SELECT seq, change FROM changes WHERE seq > ? ORDER BY seq LIMIT ?";
  const rows = store.all<{ seq: number; change: string }>(sql, since, limit);
  if ((rows[0] ? rows[0].seq - 1 : latestSeq(store)) !== since) return undefined;
  return rows.map(({ seq, change }) => ({ seq, ...(JSON.parse(change) as Omit<Change, "seq">) }));
}

/** Empties the log and goes on from `seq`, so that every client from before is told to reload. */
export function restartLog(store: Store, seq: number): void {
  store.insert("changes", { seq: Math.max(seq, latestSeq(store) + 1), change: "{}" });
  store.run("DELETE FROM changes");
}
