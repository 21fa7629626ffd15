import { parseParameters } from "../../daemon/groups/parameters.ts";
import { isSubscribed, subscribedGroups } from "../../daemon/reading/subscribed.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { groupById, type GroupRow } from "../../daemon/store/groups.ts";
import type { Store } from "../../daemon/store/store.ts";
import { excerpt } from "../../formats/errors.ts";
import { shownSource } from "../views.ts";

// A group as a feed. Virtual groups are none, since clients would fetch and count their articles twice.

export async function allFeeds(store: Store): Promise<GroupRow[]> {
  const feeds: GroupRow[] = [];
  for await (const group of subscribedGroups(store)) if (!group.virtual) feeds.push(group);
  return feeds;
}

/** By `feed/NUMBER` or `feed/URL`. */
export async function findFeed(store: Store, id: string): Promise<GroupRow | undefined> {
  const name = /^feed\/(.+)$/s.exec(id)?.[1];
  if (name === undefined) return undefined;
  if (!/^\d+$/.test(name)) return (await allFeeds(store)).find((group) => urlOf(group) === name);
  const group = groupById(store, Number(name));
  return group && isSubscribed(group) && !group.virtual ? group : undefined;
}

export async function requireFeed(store: Store, id: string): Promise<GroupRow> {
  const group = await findFeed(store, id);
  if (!group) throw new Refusal("unknown", `There is no subscription ${excerpt(id)}.`);
  return group;
}

/** A name that a client gave is the parameter `title`, since each sync sets the group's own title anew. */
export function titleOf(group: GroupRow): string {
  const { title } = parseParameters(group.parameters);
  return typeof title === "string" ? title : group.title || group.fullName;
}

/** Clients tell feeds apart by their URLs, so mail and news get one too. */
export function urlOf(group: GroupRow): string {
  const source = shownSource(group) ?? "";
  return /^https?:/i.test(source) ? source : `tidings://groups/${encodeURIComponent(group.fullName)}`;
}
