import { limits } from "../../formats/limits.ts";
import type { Store } from "./store.ts";

/** One mark that one request (a step) added to, or removed from, some articles of one group. */
export interface UndoEntry {
  id: number;
  step: number;
  groupId: number;
  mark: string;
  added: number;
  articles: string;
}

export function latestStep(store: Store): number {
  return store.column<number | null>("SELECT max(step) FROM undoEntries")[0] ?? 0;
}

export function insertUndoEntry(store: Store, entry: Omit<UndoEntry, "id">): void {
  store.insert("undoEntries", entry);
  store.run("DELETE FROM undoEntries WHERE step <= ?", entry.step - limits.undoSteps);
}

export function lastEntryOf(store: Store, step: number): UndoEntry | undefined {
  return store.get("SELECT * FROM undoEntries WHERE step = ? ORDER BY id DESC LIMIT 1", step);
}

export function deleteUndoEntry(store: Store, id: number): void {
  store.run("DELETE FROM undoEntries WHERE id = ?", id);
}
