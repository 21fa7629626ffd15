import type { ArticleRef } from "../../backends/backend.ts";
import { SourceError } from "../../backends/source-error.ts";
import { fetchMany } from "../agent/fetch-many.ts";
import type { Parts } from "../parts.ts";
import { groupById } from "../store/groups.ts";
import type { Update } from "./terms.ts";

const BYTES_AT_ONCE = 8 * 1024 * 1024;
const LOCAL = "id IN (SELECT value FROM json_each(?)) AND offline AND id NOT IN (SELECT articleId FROM holdings)";

type Sources = Pick<Parts, "store" | "servers">;
type Articles = Update["articles"];
type Local = ArticleRef & { id: number; groupId: number };

/** Sets apart the articles that the worker can read from their source by itself. */
export async function splitReadable(
  { store, servers }: Sources,
  ids: number[],
): Promise<{ toRead: NonNullable<Update["toRead"]>; others: number[] }> {
  const groups = store.all<{ groupId: number; list: string }>(
    `SELECT groupId, json_group_array(id) AS list FROM articles WHERE ${LOCAL} GROUP BY groupId`,
    JSON.stringify(ids),
  );
  const toRead = [];
  for (const { groupId, list } of groups) {
    const group = groupById(store, groupId);
    const server = group && servers.find(group.server);
    if (!server || server.config.type.remote) continue;
    // A source that fails here fails again below, where that is dealt with.
    const reader = await server.backend.reader?.(group.name, server.signal).catch(() => undefined);
    if (reader) toRead.push({ reader, ids: JSON.parse(list) as number[] });
  }
  const readable = new Set(toRead.flatMap((each) => each.ids));
  return { toRead, others: ids.filter((id) => !readable.has(id)) };
}

/** The articles in portions of bounded size, with the messages of those that only a local source has. At least one. */
export async function* withLocalBodies(
  sources: Sources,
  ids: number[],
): AsyncGenerator<{ articles: Articles; last: boolean }> {
  const locals = sources.store.all<Local>(
    `SELECT id, groupId, key, locator, messageId FROM articles WHERE ${LOCAL}`,
    JSON.stringify(ids),
  );
  const byGroup = new Map<number, Map<string, Local>>();
  for (const local of locals)
    byGroup.set(local.groupId, (byGroup.get(local.groupId) ?? new Map<string, Local>()).set(local.key, local));

  const isLocal = new Set(locals.map(({ id }) => id));
  let articles: Articles = ids.filter((id) => !isLocal.has(id)).map((id) => ({ id }));
  let bytes = 0;
  for (const [groupId, wanted] of byGroup) {
    for await (const article of readGroup(sources, groupId, wanted)) {
      articles.push(article);
      bytes += article.raw?.length ?? 0;
      if (bytes < BYTES_AT_ONCE) continue;
      yield { articles, last: false };
      [articles, bytes] = [[], 0];
    }
  }
  yield { articles, last: true };
}

async function* readGroup(
  { store, servers }: Sources,
  groupId: number,
  wanted: Map<string, Local>,
): AsyncGenerator<Articles[number]> {
  const group = groupById(store, groupId);
  const server = group && servers.find(group.server);
  try {
    const refs = Array.from(wanted.values(), ({ key, locator, messageId }) => ({ key, locator, messageId }));
    for await (const fetched of server && !server.config.type.remote ? fetchMany(server, group, refs) : []) {
      const local = wanted.get(fetched.key);
      if (!local || !("raw" in fetched)) continue;
      wanted.delete(fetched.key);
      yield { id: local.id, raw: fetched.raw };
    }
  } catch (error) {
    // Syncing reports a source that fails. Its articles are found by their headers until it is back.
    if (!(error instanceof SourceError)) throw error;
  }
  for (const { id } of wanted.values()) yield { id, raw: null };
}
