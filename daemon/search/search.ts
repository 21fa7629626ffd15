import pLimit from "p-limit";
import type { Offload } from "../../backends/backend.ts";
import { wantedPhrases, type Query } from "../../formats/query/query.ts";
import type { Snippet } from "../../formats/query/snippet.ts";
import type { Parts } from "../parts.ts";
import { messageAtHand } from "../reading/messages.ts";
import { articleById, foundById, type FoundRow } from "../store/articles.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { Indexer, INDEXING, type IndexerSurroundings, type Indexing } from "./indexer.ts";
import { SavedSearches } from "./saved-searches.ts";
import type { Page, Rank } from "./terms.ts";

type Finding = typeof import("./worker/find.ts");
type Snipping = typeof import("./worker/snippet.ts");
const FINDING = new URL("./worker/find.js", import.meta.url);
const SNIPPING = new URL("./worker/snippet.js", import.meta.url);
const SNIPPETS_AT_ONCE = 4;

interface Surroundings extends IndexerSurroundings, Pick<Parts, "scheduler"> {
  toSearching: Offload;
}

export interface Hit {
  group: GroupRow;
  row: FoundRow;
}

export interface Results {
  total: number;
  hits: Hit[];
  next: Rank | null;
  /** False while the index is behind the store. */
  complete: boolean;
}

/** Answers queries from the index, in workers that never write to it. */
export class Search {
  readonly indexer: Indexer;
  readonly saved: SavedSearches;
  readonly #around: Surroundings;

  constructor(around: Surroundings) {
    this.#around = around;
    this.indexer = new Indexer(around);
    this.saved = new SavedSearches(this.indexer, around);
    around.scheduler.on("reached", ({ config }) => config.type.remote || this.indexer.retryUnreadable());
  }

  get idle(): boolean {
    return this.indexer.idle && this.saved.idle;
  }

  async find(query: Query, page: Page): Promise<Results> {
    const { indexer } = this;
    const [call, wasIdle] = [this.#around.toSearching<Finding>(FINDING), indexer.idle];
    const { total, ranks } = await indexer.reading((files) =>
      call("find", files, query, { ...page, limit: page.limit + 1 }),
    );
    const shown = ranks.slice(0, page.limit);
    return {
      total,
      hits: this.#hitsOf(shown.map(([, id]) => id)),
      next: ranks.length > page.limit ? (shown.at(-1) ?? null) : null,
      complete: wasIdle && indexer.idle && indexer.error === null,
    };
  }

  /** Those of the articles that match, oldest first. For background work. */
  async among(query: Query, ids: number[]): Promise<Hit[]> {
    const call = this.#around.toIndexing<Indexing>(INDEXING);
    return this.#hitsOf(await this.indexer.reading((files) => call("matching", files, query, ids)));
  }

  /** Null for an article whose body is not at hand. */
  snippets(query: Query, hits: Hit[]): Promise<(Snippet | null)[]> {
    const phrases = wantedPhrases(query).filter(({ field }) => field === null || field === "body");
    return pLimit(SNIPPETS_AT_ONCE).map(hits, async ({ row }) => {
      const whole = articleById(this.#around.store, row.id);
      const raw = whole && (await messageAtHand(this.#around, whole));
      return raw ? this.#around.toSearching<Snipping>(SNIPPING)("snippet", raw, phrases) : null;
    });
  }

  close(): void {
    this.indexer.close();
    this.saved.close();
  }

  #hitsOf(ids: number[]): Hit[] {
    const { store } = this.#around;
    const rows = new Map(foundById(store, ids).map((row) => [row.id, row]));
    const groupIds = new Set(Array.from(rows.values(), ({ groupId }) => groupId));
    const groups = new Map(Array.from(groupIds, (id) => [id, groupById(store, id)]));
    return ids.flatMap((id) => {
      const row = rows.get(id);
      const group = row && groups.get(row.groupId);
      return group ? { group, row } : [];
    });
  }
}
