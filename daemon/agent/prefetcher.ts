import type { AgentSettings } from "../../config/agent.ts";
import { listArticles, listThreads, readThread } from "../reading/lists.ts";
import { realArticles } from "../reading/messages.ts";
import { isUnread, type ArticleRow, type ListedRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { entryOf, type Order } from "../store/scan.ts";
import type { Server } from "../sync/server.ts";
import { download } from "./fetch-many.ts";
import type { AgentSurroundings } from "./surroundings.ts";

/** The order in which a client goes through a group. */
export interface Reading {
  threads: boolean;
  order: Order;
}

const BY_NUMBER: Reading = { threads: false, order: { by: "number", reversed: false } };
const UNREAD = { show: "unread", hidden: false, marks: [], withoutMarks: ["read"] };

/** Fetches the unread articles that a reader will come to next. */
export class Prefetcher {
  readonly #count: number;
  readonly #cacheSize: number;
  readonly #around: AgentSurroundings;
  readonly #readings = new Map<number, Reading>();
  /** For each group that is being worked on, the latest wish that has come in since. Older ones are out of date. */
  readonly #wishes = new Map<number, (() => Promise<void>) | undefined>();

  constructor({ prefetch, cacheSize }: AgentSettings, around: AgentSurroundings) {
    this.#count = prefetch;
    this.#cacheSize = cacheSize;
    this.#around = around;
  }

  get idle(): boolean {
    return this.#wishes.size === 0;
  }

  entered(group: GroupRow, reading: Reading): void {
    this.#readings.set(group.id, reading);
    this.#wish(group, reading, undefined);
  }

  /** Without `reading`, the client is taken to read the group as it last listed it. */
  opened(group: GroupRow, row: ArticleRow, reading = this.#readings.get(group.id) ?? BY_NUMBER): void {
    this.#wish(group, reading, row);
  }

  #wish(group: GroupRow, reading: Reading, from: ArticleRow | undefined): void {
    const { type } = this.#around.servers.find(group.server)?.config ?? {};
    if (this.#count === 0 || !(type?.remote || type?.virtual)) return;
    const busy = this.#wishes.has(group.id);
    this.#wishes.set(group.id, async () => this.#fetch(await this.#upcoming(group, reading, from)));
    if (!busy) void this.#work(group.id);
  }

  async #work(groupId: number): Promise<void> {
    // The request that brought the wish goes first.
    await this.#around.store.turn();
    for (let wish = this.#wishes.get(groupId); wish; wish = this.#wishes.get(groupId)) {
      this.#wishes.set(groupId, undefined);
      await wish().catch((error: unknown) => this.#around.log.warn({ error: String(error) }, "Prefetching failed."));
    }
    this.#wishes.delete(groupId);
  }

  async #upcoming(
    { id: groupId }: GroupRow,
    { threads, order }: Reading,
    from: ArticleRow | undefined,
  ): Promise<ListedRow[]> {
    const { store } = this.#around;
    const table = threads ? "threads" : "articles";
    const after = from && entryOf(store, { table, groupId, order, shelves: [] }, threads ? from.thread : from.id);
    const listing = { groupId, selection: UNREAD, order, after, limit: this.#count };
    if (!threads) return (await listArticles(store, listing)).items;

    const own = from ? readThread(store, from.thread).articles : [];
    const rows = own
      .slice(own.findIndex(({ id }) => id === from?.id) + 1)
      .filter((row) => isUnread(row) && !row.hidden);
    // A few threads at a time, since one can be enough.
    for (let next = after; rows.length < this.#count;) {
      const page = await listThreads(store, { ...listing, after: next, limit: 5 });
      rows.push(...page.items.flatMap((thread) => thread.articles.slice(0, this.#count)));
      if (!page.next) break;
      next = { id: 0, ...page.next };
    }
    return rows.slice(0, this.#count);
  }

  async #fetch(upcoming: ListedRow[]): Promise<void> {
    const { store, servers, clock, failed } = this.#around;
    // More than the cache holds would push out what is read next, and be fetched again at every step.
    let room = this.#cacheSize;
    const fitting = upcoming.filter(({ bytes }) => bytes < this.#cacheSize && (room -= bytes) > 0);
    const missing = fitting.filter((row) => !row.offline).sort((a, b) => b.score - a.score);
    const rows = missing
      .flatMap(({ id }) => articleById(store, id) ?? [])
      .flatMap((row) => realArticles(store, row).slice(0, 1));
    for (const groupId of new Set(rows.map((row) => row.groupId))) {
      const group = groupById(store, groupId);
      const server: Server | undefined = group && servers.find(group.server);
      if (!group?.listed || server?.health.state !== "ok") continue;
      const own = rows.filter((row) => row.groupId === groupId);
      await download(store, server, group, own, "cached", clock.now).catch((error: unknown) => failed(server, error));
    }
  }
}
