import type { Batch, Found } from "../../backends/backend.ts";
import { parseOverview } from "../../formats/overview.ts";
import { keepFetched } from "../agent/keep.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import { referencesOf, type ArticleRow } from "../store/article-row.ts";
import { articleByKey, articleByMessageId } from "../store/articles.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { rawMessage, realArticles } from "./messages.ts";

export interface Parent {
  messageId: string;
  /** The group to ask for it by Message-ID. */
  group: GroupRow;
  /** Null when the source has it outside that group, so that it has no number. */
  row: ArticleRow | null;
}

/** Fetches articles from before the oldest that a group has. Gives how many came. */
export async function fetchOlder({ servers, scheduler }: Parts, group: GroupRow, count: number): Promise<number> {
  const server = servers.require(group.server);
  const older = server.backend.older?.bind(server.backend);
  if (!older) return 0;
  const { articles } = await server.backfill(group, ({ name, cursor }) => older(name, cursor, count, server.signal));
  await scheduler.refreshVirtual();
  return articles;
}

/** The article that this one answers: from the store, or else from the source, to be stored if it is of the group. */
export async function fetchParent(parts: Parts, child: ArticleRow): Promise<Parent> {
  const { store } = parts;
  const messageId = referencesOf(child).findLast((id) => id !== child.messageId);
  if (messageId === undefined) throw new Refusal("unknown", `Article ${child.number} does not answer another.`);

  const stored = (): Parent | undefined => {
    const row = articleByMessageId(store, messageId, child.groupId);
    const group = row && groupById(store, row.groupId);
    return group && { messageId, group, row };
  };
  const known = stored();
  if (known) return known;
  for (const { groupId } of realArticles(store, child)) {
    const group = groupById(store, groupId);
    const found = group && (await askSource(parts, group, messageId));
    if (!found) continue;
    await keep(parts, group, found);
    return stored() ?? { messageId, group, row: null };
  }
  throw new Refusal("unknown", `The parent, ${messageId}, is neither stored nor at the group's source.`);
}

/** A message by its Message-ID, from the store or the group's source. */
export async function messageById(parts: Parts, group: GroupRow, messageId: string): Promise<Uint8Array> {
  const row = articleByMessageId(parts.store, messageId, group.id);
  const raw = row ? await rawMessage(parts, row) : (await askSource(parts, group, messageId))?.raw;
  if (!raw) throw new Refusal("unknown", `${messageId} is neither stored nor at the source of "${group.fullName}".`);
  return raw;
}

async function askSource({ servers }: Parts, group: GroupRow, messageId: string): Promise<Found | null> {
  const server = servers.find(group.server);
  return (await server?.backend.find?.(group.name, messageId, server.signal)) ?? null;
}

async function keep({ store, servers, scheduler }: Parts, group: GroupRow, { raw, place }: Found): Promise<void> {
  if (!place) return;
  const article = { ...place, overview: parseOverview(raw) };
  await servers.require(group.server).backfill(group, async function* ({ cursor }): AsyncIterable<Batch> {
    if (cursor !== null) yield { cursor, articles: [article] };
  });
  const row = articleByKey(store, group.id, place.key);
  if (row) keepFetched(store, [[row, { key: row.key, raw }]], "cached", servers.now());
  await scheduler.refreshVirtual();
}
