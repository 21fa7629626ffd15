import type { GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import { lineage, topicByPath } from "../store/topics.ts";

export type Parameters = Record<string, unknown>;

export function parseParameters(json: string): Parameters {
  return JSON.parse(json) as Parameters;
}

/** Sets the keys of `patch` in stored parameters. A null removes its key. */
export function patchParameters(json: string, patch: Parameters = {}): string {
  const entries = Object.entries({ ...parseParameters(json), ...patch });
  return JSON.stringify(Object.fromEntries(entries.filter(([, value]) => value !== null)));
}

/** The parameters that hold in a topic: its own, over those of the topics above it. */
export function topicParameters(store: Store, path: string | null): Parameters {
  const layers = (path === null ? [] : lineage(path)).map((step) => topicByPath(store, step)?.parameters ?? "{}");
  return Object.fromEntries(layers.flatMap((layer) => Object.entries(parseParameters(layer))));
}

/** The parameters that hold in a group: its own, over those of its topics. */
export function groupParameters(store: Store, group: GroupRow): Parameters {
  return { ...topicParameters(store, group.topic), ...parseParameters(group.parameters) };
}
