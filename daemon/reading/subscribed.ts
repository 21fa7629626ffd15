import { findGroups, Level, type GroupRow } from "../store/groups.ts";
import { SLICE } from "../store/slices.ts";
import type { Store } from "../store/store.ts";

const levels = Array.from({ length: Level.lastSubscribed }, (_, index) => index + 1);

export function isSubscribed(group: GroupRow): boolean {
  return group.level <= Level.lastSubscribed && !group.deleted;
}

/** By name, with a turn for others between slices. */
export async function* subscribedGroups(store: Store): AsyncGenerator<GroupRow> {
  for (let after: string | undefined = ""; after !== undefined; await store.turn()) {
    const groups = findGroups(store, { levels }, after, SLICE);
    yield* groups;
    after = groups[SLICE - 1]?.fullName;
  }
}
