import { SourceError } from "../../backends/source-error.ts";
import type { AgentSettings } from "../../config/agent.ts";
import { messageOf } from "../../formats/errors.ts";
import { parseRange, type Range } from "../../formats/ranges.ts";
import { Chore } from "../chore.ts";
import { HOUR } from "../clock.ts";
import { bytesHeld } from "../store/bodies.ts";
import { changesSince, latestSeq } from "../store/changes.ts";
import { aliveGroups, groupByName, type GroupRow } from "../store/groups.ts";
import { EVERY_NUMBER } from "../store/slices.ts";
import type { Server } from "../sync/server.ts";
import { Downloader } from "./downloader.ts";
import { Prefetcher } from "./prefetcher.ts";
import type { AgentParts, AgentSurroundings } from "./surroundings.ts";
import { evict, expireDownloads } from "./tidy.ts";

export interface AgentState {
  unplugged: boolean;
  cacheSize: number;
  bytes: { cached: number; downloaded: number; onlyCopies: number };
}

/** Gets remote bodies into the store before they are asked for, and out of it when they are no longer needed. */
export class Agent {
  readonly settings: AgentSettings;
  readonly prefetcher: Prefetcher;
  readonly #around: AgentSurroundings;
  readonly #downloaders = new Map<Server, Downloader>();
  readonly #closing = new AbortController();
  readonly #chores: Record<"follow" | "reconsider" | "evict" | "expire", Chore>;
  #cancelReview = (): void => {};
  #seen: number;

  constructor(settings: AgentSettings, parts: AgentParts) {
    this.settings = settings;
    this.#around = { ...parts, failed: (server, error) => this.#failed(server, error) };
    this.prefetcher = new Prefetcher(settings, this.#around);
    const { store, scheduler } = parts;
    this.#seen = latestSeq(store);
    const { signal } = this.#closing;
    const chore = (work: () => void | Promise<void>): Chore =>
      new Chore(
        async () => (signal.aborted ? undefined : work()),
        (error) => signal.aborted || parts.log.error(messageOf(error)),
      );
    this.#chores = {
      follow: chore(() => this.#follow()),
      reconsider: chore(() => this.#reconsider()),
      evict: chore(() => evict(parts, settings, signal)),
      expire: chore(() => expireDownloads(parts, settings, signal)),
    };
    store.on("changes", this.#chores.follow.wake).on("bodies", this.#chores.evict.wake);
    store.on("settings", this.#chores.reconsider.wake).on("topics", this.#chores.reconsider.wake);
    scheduler.on("reached", (server) => this.#downloaderOf(server)?.wake());
    this.review();
  }

  get idle(): boolean {
    return [...Object.values(this.#chores), this.prefetcher, ...this.#downloaders.values()].every(({ idle }) => idle);
  }

  state(): AgentState {
    const { store, servers } = this.#around;
    const bytes = {
      cached: bytesHeld(store, "cached"),
      downloaded: bytesHeld(store, "downloaded"),
      onlyCopies: bytesHeld(store, "only-copy"),
    };
    return { unplugged: servers.unplugged, cacheSize: this.settings.cacheSize, bytes };
  }

  /** Drops what is due to go and asks again for what was refused, now and then every hour. */
  review(): void {
    this.#chores.expire.wake();
    this.#chores.evict.wake();
    for (const downloader of this.#downloaders.values()) downloader.retryMissed();
    this.#cancelReview();
    this.#cancelReview = this.#around.clock.after(HOUR, () => this.review());
  }

  close(): void {
    this.#closing.abort();
    this.#cancelReview();
  }

  /** New articles, scores and marks can all make a body wanted. */
  #follow(): void {
    const { store } = this.#around;
    const changes = changesSince(store, this.#seen, -1);
    this.#seen = latestSeq(store);
    if (!changes) return this.#reconsider();
    for (const { type, group, articles, add = [], remove = [] } of changes) {
      const onlyRead = type === "marks" && remove.length === 0 && add.join() === "read";
      if (articles && type !== "removed" && !onlyRead) this.#consider(groupByName(store, group), parseRange(articles));
    }
    for (const downloader of this.#downloaders.values()) downloader.wake();
  }

  #reconsider(): void {
    for (const group of aliveGroups(this.#around.store)) this.#consider(group, EVERY_NUMBER);
    for (const downloader of this.#downloaders.values()) downloader.wake();
  }

  #consider(group: GroupRow | undefined, range: Range): void {
    const server = group && this.#around.servers.find(group.server);
    if (server && group.total > 0) this.#downloaderOf(server)?.consider(group.id, range);
  }

  /** A new one starts by looking at everything. */
  #downloaderOf(server: Server): Downloader | undefined {
    const known = this.#downloaders.get(server);
    if (known || !server.config.type.remote) return known;
    for (const old of this.#downloaders.keys()) if (old.signal.aborted) this.#downloaders.delete(old);
    const downloader = new Downloader(server, this.settings, this.#around);
    this.#downloaders.set(server, downloader);
    for (const group of aliveGroups(this.#around.store)) {
      if (group.server === server.config.name && group.total > 0) downloader.consider(group.id, EVERY_NUMBER);
    }
    return downloader;
  }

  #failed(server: Server, error: unknown): void {
    if (server.signal.aborted) return;
    if (!(error instanceof SourceError && error.wholeServer))
      return this.#around.log.warn({ source: server.config.name }, messageOf(error));
    server.failed(error);
    this.#around.scheduler.replan([server]);
  }
}
