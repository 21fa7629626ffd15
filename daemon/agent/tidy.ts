import type { AgentSettings } from "../../config/agent.ts";
import { DAY } from "../clock.ts";
import { isUnread } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { bytesHeld, deleteBody, downloadsAfter, leastRecentlyUsed, reclassify } from "../store/bodies.ts";
import { groupById } from "../store/groups.ts";
import { SLICE } from "../store/slices.ts";
import { isPinned, policyOf, type Policy } from "./policy.ts";
import type { AgentParts } from "./surroundings.ts";

/** Drops the least recently used bodies until the cache fits. One that a mark keeps stops counting as cache. */
export async function evict({ store }: AgentParts, { cacheSize }: AgentSettings, signal: AbortSignal): Promise<void> {
  for (let excess = bytesHeld(store, "cached") - cacheSize; excess > 0;) {
    const holdings = leastRecentlyUsed(store, SLICE);
    if (holdings.length === 0) return;
    store.jot(() => {
      for (const { articleId, bytes } of holdings) {
        if (excess <= 0) return;
        excess -= bytes;
        if (isPinned(articleById(store, articleId) ?? { marks: "" })) reclassify(store, articleId, "downloaded");
        else deleteBody(store, articleId);
      }
    });
    await store.turn();
    signal.throwIfAborted();
  }
}

/** Drops downloaded bodies that are read, no longer wanted and long unused. Their articles stay. */
export async function expireDownloads(
  { store, servers, clock }: AgentParts,
  settings: AgentSettings,
  signal: AbortSignal,
): Promise<void> {
  const policies = new Map<number, Policy | undefined>();
  const policyFor = (groupId: number): Policy | undefined => {
    const group = policies.has(groupId) ? undefined : groupById(store, groupId);
    const server = group?.listed ? servers.find(group.server) : undefined;
    // Without its source, a group's bodies could not be had again.
    if (group) policies.set(groupId, server && policyOf(store, group, server.config.download, settings));
    return policies.get(groupId);
  };
  for (let after: number | undefined = 0; after !== undefined;) {
    const holdings = downloadsAfter(store, after, SLICE);
    store.jot(() => {
      for (const { articleId, usedAt } of holdings) {
        const row = articleById(store, articleId);
        const { wants, expireDays = null } = (row && policyFor(row.groupId)) ?? {};
        const isOld = expireDays !== null && usedAt + expireDays * DAY <= clock.now();
        if (row && isOld && !isUnread(row) && !wants?.(row)) deleteBody(store, articleId);
      }
    });
    after = holdings.at(-1)?.id;
    await store.turn();
    signal.throwIfAborted();
  }
}
