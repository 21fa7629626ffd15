import type { AgentSettings } from "../../config/agent.ts";
import { fromNumbers, union, type Range } from "../../formats/ranges.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { reclassify } from "../store/bodies.ts";
import { groupById, Level, type GroupRow } from "../store/groups.ts";
import { prospectsIn } from "../store/prospects.ts";
import { slicesOf } from "../store/slices.ts";
import type { Server } from "../sync/server.ts";
import type { AgentSurroundings } from "./surroundings.ts";
import { download } from "./fetch-many.ts";
import { isPinned, policyOf, type Prospect } from "./policy.ts";

const ROWS_IN_SLICE = 1000;
/** So many wanted articles are gathered and then fetched, the highest scores first. */
const WINDOW = 5000;
const IN_CALL = 100;

/** Fetches the bodies that policies, marks and rules want from one server, a group at a time. */
export class Downloader {
  readonly #server: Server;
  readonly #settings: AgentSettings;
  readonly #around: AgentSurroundings;
  /** The articles to look at, by the id of their group. */
  readonly #unseen = new Map<number, Range>();
  /** The same for those that the source would not give, which wait for `retryMissed`. */
  readonly #missed = new Map<number, Range>();
  /** How often the server broke down on the way to an article, by its id. One article can be the cause. */
  readonly #breakdowns = new Map<number, number>();
  #working = false;

  constructor(server: Server, settings: AgentSettings, around: AgentSurroundings) {
    this.#server = server;
    this.#settings = settings;
    this.#around = around;
  }

  get idle(): boolean {
    return !this.#working;
  }

  consider(groupId: number, range: Range): void {
    this.#unseen.set(groupId, union(this.#unseen.get(groupId) ?? [], range));
  }

  retryMissed(): void {
    for (const [groupId, range] of this.#missed) this.consider(groupId, range);
    this.#missed.clear();
    this.wake();
  }

  wake(): void {
    if (!this.#working && this.#unseen.size > 0) void this.#work();
  }

  async #work(): Promise<void> {
    const { store, scoring, activity } = this.#around;
    const server = this.#server;
    this.#working = true;
    // A group that is added meanwhile, or put back, comes up in this same loop.
    for (const groupId of this.#unseen.keys()) {
      // Scores decide what is wanted.
      if (!scoring.idle) await scoring.scored();
      if (server.outage || server.unplugged || server.signal.aborted) break;
      const [group, range = []] = [groupById(store, groupId), this.#unseen.get(groupId)];
      this.#unseen.delete(groupId);
      if (!group?.listed || group.deleted) continue;
      try {
        const { wanted, rest } = await this.#look(group, range);
        await this.#fetch(group, wanted);
        if (rest.length > 0) this.consider(groupId, rest);
      } catch (error) {
        this.#around.failed(server, error);
        if (server.health.state === "ok") this.#miss(groupId, range);
        else this.consider(groupId, range);
      } finally {
        activity.end("download", group.fullName);
      }
    }
    this.#working = false;
  }

  /** Finds wanted articles, from the newest down, until there is a window's worth. */
  async #look(group: GroupRow, range: Range): Promise<{ wanted: Prospect[]; rest: Range }> {
    const { store } = this.#around;
    const policy = policyOf(store, group, this.#server.config.download, this.#settings);
    const wants = group.level <= Level.lastSubscribed ? policy.wants : isPinned;
    const [rest, wanted]: [[number, number][], Prospect[]] = [range.map(([low, high]) => [low, high]), []];
    for (let span = rest.pop(), seen = 0; span; span = wanted.length < WINDOW ? rest.pop() : undefined) {
      const rows = prospectsIn(store, group.id, span, ROWS_IN_SLICE);
      const lowest = rows[ROWS_IN_SLICE - 1]?.number;
      if (lowest !== undefined && lowest > span[0]) rest.push([span[0], lowest - 1]);
      wanted.push(...rows.filter((row) => row.kind === null && wants(row)));
      const cached = rows.filter((row) => row.kind === "cached" && wants(row));
      if (cached.length > 0) store.write(() => cached.forEach(({ id }) => reclassify(store, id, "downloaded")));
      seen += rows.length + 1;
      if (seen < ROWS_IN_SLICE) continue;
      seen = 0;
      await store.turn();
      this.#server.signal.throwIfAborted();
    }
    return { wanted, rest };
  }

  /** Articles that met a breakdown go last and alone, so that one of them cannot keep the others out for good. */
  async #fetch(group: GroupRow, wanted: Prospect[]): Promise<void> {
    const breakdowns = ({ id }: Prospect): number => this.#breakdowns.get(id) ?? 0;
    const ordered = wanted.toSorted(
      (a, b) =>
        breakdowns(a) - breakdowns(b) ||
        Number(isPinned(b)) - Number(isPinned(a)) ||
        b.score - a.score ||
        a.number - b.number,
    );
    const trusted = ordered.filter((each) => breakdowns(each) === 0);
    let done = 0;
    for (const slice of [...slicesOf(trusted, IN_CALL), ...slicesOf(ordered.slice(trusted.length), 1)]) {
      this.#around.activity.report("download", group.fullName, { done, total: ordered.length });
      await this.#fetchSlice(group, slice);
      done += slice.length;
    }
  }

  async #fetchSlice(group: GroupRow, slice: Prospect[]): Promise<void> {
    const { store, clock } = this.#around;
    const lacking = (): ArticleRow[] =>
      slice.flatMap(({ id }) => articleById(store, id) ?? []).filter((row) => !row.offline);
    try {
      await download(store, this.#server, group, lacking(), "downloaded", clock.now);
    } catch (error) {
      this.#server.signal.throwIfAborted();
      for (const { id } of lacking()) this.#breakdowns.set(id, (this.#breakdowns.get(id) ?? 0) + 1);
      throw error;
    }
    this.#server.signal.throwIfAborted();
    // Some may have been opened or prefetched meanwhile.
    store.jot(() => slice.forEach(({ id }) => reclassify(store, id, "downloaded")));
    for (const { id } of slice) this.#breakdowns.delete(id);
    this.#miss(group.id, fromNumbers(lacking().map(({ number }) => number)));
  }

  #miss(groupId: number, range: Range): void {
    if (range.length > 0) this.#missed.set(groupId, union(this.#missed.get(groupId) ?? [], range));
  }
}
