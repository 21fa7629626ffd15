import type { AgentSettings } from "../../config/agent.ts";
import { union, type Range } from "../../formats/ranges.ts";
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
        this.#around.failed(server, error, () => this.consider(groupId, range));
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

  async #fetch(group: GroupRow, wanted: Prospect[]): Promise<void> {
    const { store, activity, clock } = this.#around;
    const ordered = wanted.toSorted(
      (a, b) => Number(isPinned(b)) - Number(isPinned(a)) || b.score - a.score || a.number - b.number,
    );
    for (const [index, slice] of slicesOf(ordered, IN_CALL).entries()) {
      activity.report("download", group.fullName, { done: index * IN_CALL, total: ordered.length });
      const rows = slice.flatMap(({ id }) => articleById(store, id) ?? []).filter((row) => !row.offline);
      await download(store, this.#server, group, rows, "downloaded", clock.now);
    }
  }
}
