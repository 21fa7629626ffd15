import type { Store } from "./store.ts";

export interface TopicRow {
  /** The names from the top down, as in `Mail/Lists`. */
  path: string;
  /** Orders the topics that share a parent. */
  position: number;
  /** The topic's own parameters, as JSON. */
  parameters: string;
}

/** `Mail/Lists` gives `Mail` and `Mail/Lists`. */
export function lineage(path: string): string[] {
  return path.split("/").map((_, depth, names) => names.slice(0, depth + 1).join("/"));
}

export function allTopics(store: Store): TopicRow[] {
  return store.all("SELECT * FROM topics ORDER BY position, path");
}

export function topicByPath(store: Store, path: string): TopicRow | undefined {
  return store.get("SELECT * FROM topics WHERE path = ?", path);
}

export function saveTopic(store: Store, topic: TopicRow): void {
  store.run("INSERT OR REPLACE INTO topics VALUES (:path, :position, :parameters)", topic);
  store.emitOnCommit("topics");
}

/** Makes the topic and those above it, each after its siblings, unless they are there. */
export function ensureTopic(store: Store, path: string): void {
  for (const missing of lineage(path).filter((step) => !topicByPath(store, step))) {
    const [position = 0] = store.column<number>("SELECT coalesce(max(position), 0) + 1 FROM topics");
    saveTopic(store, { path: missing, position, parameters: "{}" });
  }
}

export function deleteTopic(store: Store, path: string): void {
  store.run("DELETE FROM topics WHERE path = ?", path);
  store.emitOnCommit("topics");
}
