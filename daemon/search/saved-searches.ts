import type { SearchStep } from "../../backends/backend.ts";
import { messageOf } from "../../formats/errors.ts";
import { parseQuery } from "../../formats/query/parse.ts";
import { readsState } from "../../formats/query/query.ts";
import { Chore } from "../chore.ts";
import { articlesById } from "../store/articles.ts";
import { groupById, groupByName, Level } from "../store/groups.ts";
import { arrivalOf } from "../sync/context.ts";
import { INDEXING, type Indexer, type IndexerSurroundings, type Indexing } from "./indexer.ts";
import type { Turnover } from "./terms.ts";

/** Tells nnvirtual what enters and leaves its saved searches, and has them synced when that may have happened. */
export class SavedSearches {
  readonly #indexer: Indexer;
  readonly #around: IndexerSurroundings;
  /** The groups that have asked, by id, each with whether marks and scores matter to it. */
  readonly #known = new Map<number, boolean>();
  readonly #due = new Set<number>();
  readonly #chore: Chore;

  constructor(indexer: Indexer, around: IndexerSurroundings) {
    this.#indexer = indexer;
    this.#around = around;
    this.#chore = new Chore(
      () => this.#syncDue(),
      (error) => around.log.error(messageOf(error)),
    );
    indexer.on("indexed", () => this.#outdate(() => true));
    around.store.on("changes", () => this.#outdate((followsState) => followsState));
  }

  get idle(): boolean {
    return this.#chore.idle;
  }

  async *steps(fullName: string, source: string, from: string | null): AsyncGenerator<SearchStep> {
    const { store, toIndexing } = this.#around;
    const [query, groupId] = [parseQuery(source), groupByName(store, fullName)?.id ?? 0];
    const call = toIndexing<Indexing>(INDEXING);
    this.#known.set(groupId, readsState(query));
    let [cursor, unsettled]: [string | null, number[]] = [from, []];
    for (;;) {
      const step: Turnover | null = await this.#indexer.reading((files) =>
        call("turnover", files, query, { groupId, cursor, unsettled }),
      );
      if (!step) return;
      [cursor, unsettled] = [step.cursor, [...step.entering, ...step.leaving]];
      yield { entering: this.#described(step.entering), leaving: this.#described(step.leaving), cursor };
    }
  }

  close(): void {
    this.#known.clear();
    this.#due.clear();
  }

  #described(ids: number[]): SearchStep["entering"] {
    const { store } = this.#around;
    const names = new Map<number, string>();
    const rows = articlesById(store, ids).sort((a, b) => a.dateKey - b.dateKey || a.id - b.id);
    return rows.map((row) => {
      const part = names.get(row.groupId) ?? groupById(store, row.groupId)?.fullName ?? "";
      names.set(row.groupId, part);
      return { ...arrivalOf(row), part };
    });
  }

  #outdate(isAffected: (followsState: boolean) => boolean): void {
    for (const [groupId, followsState] of this.#known) if (isAffected(followsState)) this.#due.add(groupId);
    if (this.#due.size > 0) this.#chore.wake();
  }

  async #syncDue(): Promise<void> {
    const { store, servers } = this.#around;
    for (const groupId of this.#due) {
      this.#due.delete(groupId);
      const group = groupById(store, groupId);
      const server = group?.listed && group.level <= Level.lastSubscribed ? servers.find(group.server) : undefined;
      if (group && server) await server.syncGroup(group);
      else this.#known.delete(groupId);
    }
  }
}
