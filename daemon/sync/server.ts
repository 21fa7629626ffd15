import pLimit, { type LimitFunction } from "p-limit";
import type { Logger } from "pino";
import type { Backend, Batch } from "../../backends/backend.ts";
import { SourceError } from "../../backends/source-error.ts";
import type { ServerConfig } from "../../config/config.ts";
import { messageOf } from "../../formats/errors.ts";
import { groupById, groupsToSync, type GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import type { Activity } from "./activity.ts";
import type { Age } from "./intake.ts";
import type { ScoreFirst } from "./store-batch.ts";
import { storeGroupList } from "./store-group-list.ts";
import { recordFailure, recordSuccess, storeBatches, type Haul } from "./sync-group.ts";
import { Turns } from "./turns.ts";

/** Groups synced at once. Remote ones mostly wait, and their back end limits its own connections. */
const AT_ONCE = { remote: 32, local: 2 };

export interface Trouble {
  server: string;
  /** Null when it is the whole server's. */
  group: string | null;
  message: string;
}

export interface Report {
  errors: Trouble[];
  /** Items that could not be read, in groups that were otherwise synced. */
  warnings: Trouble[];
}

export interface Health {
  state: "ok" | "offline" | "error";
  error: string | null;
}

export interface Surroundings {
  store: Store;
  log: Logger;
  now: () => number;
  activity: Activity;
  scoreFirst: ScoreFirst;
}

const ALL_WELL: Report = { errors: [], warnings: [] };

/** One open back end, and the syncing of its groups. A sync never throws: it reports. */
export class Server {
  readonly config: ServerConfig;
  readonly backend: Backend;
  health: Health = { state: "ok", error: null };
  readonly #around: Surroundings;
  readonly #closing = new AbortController();
  readonly #listings = new Turns<Report>();
  readonly #groups = new Turns<Report>();
  readonly #listingSlot = pLimit(1);
  readonly #slots: LimitFunction;
  /** Replaced at each fault of the whole server, so that queued groups can tell that one came after their request. */
  #outage: Report | undefined;

  constructor(config: ServerConfig, backend: Backend, around: Surroundings) {
    this.config = config;
    this.backend = backend;
    this.#around = around;
    this.#slots = pLimit(config.type.remote ? AT_ONCE.remote : AT_ONCE.local);
  }

  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  /** Lists the groups, then syncs the subscribed ones. A poll leaves out those that asked for a rest. */
  async sync(reason: "poll" | "request"): Promise<Report> {
    const listed = await this.list();
    if (listed.errors.length > 0 || this.signal.aborted) return listed;
    const { store, now } = this.#around;
    const due = groupsToSync(store, this.config.name).filter(
      (group) => !group.stopped && (reason === "request" || (group.notBefore ?? 0) <= now()),
    );
    return combine(await Promise.all(due.map((group) => this.syncGroup(group))));
  }

  list(): Promise<Report> {
    const { name, type } = this.config;
    return this.#listings.share(name, this.#listingSlot, async () => {
      try {
        const groups = await this.backend.groups(this.signal);
        await storeGroupList(this.#around.store, { name, virtual: type.virtual ?? false }, groups, this.signal);
        this.health = { state: "ok", error: null };
        return ALL_WELL;
      } catch (error) {
        return this.#serverFailed(error);
      }
    });
  }

  syncGroup({ id, fullName }: GroupRow): Promise<Report> {
    const outageBefore = this.#outage;
    return this.#groups.share(fullName, this.#slots, async () => {
      if (this.#outage && this.#outage !== outageBefore) return this.#outage;
      const { store, now } = this.#around;
      try {
        const haul = await this.#fetch(id, "new", (group) =>
          this.backend.changes(group.name, group.cursor, this.signal),
        );
        recordSuccess(store, id, haul, now());
        this.health = { state: "ok", error: null };
        return { errors: [], warnings: haul.problems === null ? [] : [this.#trouble(fullName, haul.problems)] };
      } catch (error) {
        const wholeServer = error instanceof SourceError && error.wholeServer;
        return wholeServer || this.signal.aborted ? this.#serverFailed(error) : this.#groupFailed(id, fullName, error);
      }
    });
  }

  /** Stores articles that were in the group all along, between syncs of it. Unlike a sync, this throws. */
  backfill({ id, fullName }: GroupRow, batches: (group: GroupRow) => AsyncIterable<Batch>): Promise<Haul> {
    return this.betweenSyncs(fullName, () => this.#fetch(id, "older", batches));
  }

  betweenSyncs<Result>(fullName: string, job: () => Promise<Result>): Promise<Result> {
    return this.#groups.after(fullName, job);
  }

  async close(): Promise<void> {
    this.#closing.abort(new SourceError("offline", `The server "${this.config.name}" was closed.`));
    await this.backend.close();
  }

  async #fetch(groupId: number, age: Age, batches: (group: GroupRow) => AsyncIterable<Batch>): Promise<Haul> {
    const { store, activity, scoreFirst } = this.#around;
    this.signal.throwIfAborted();
    const group = groupById(store, groupId);
    if (!group || group.deleted) return { articles: 0, changed: false, problems: null, freshFor: 0 };
    activity.report(group.fullName, { done: 0, total: null });
    try {
      const to = { store, groupId, age, scoreFirst, remote: this.config.type.remote, signal: this.signal };
      return await storeBatches(to, batches(group), (progress) => activity.report(group.fullName, progress));
    } finally {
      activity.end(group.fullName);
    }
  }

  #serverFailed(error: unknown): Report {
    const message = messageOf(error);
    if (!this.signal.aborted && message !== this.health.error) this.#log(this.config.name, error);
    this.health = {
      state: error instanceof SourceError && error.fault === "offline" ? "offline" : "error",
      error: message,
    };
    this.#outage = { errors: [this.#trouble(null, message)], warnings: [] };
    return this.#outage;
  }

  #groupFailed(id: number, fullName: string, error: unknown): Report {
    this.#log(fullName, error);
    try {
      recordFailure(this.#around.store, id, error);
    } catch (unwritable) {
      return this.#serverFailed(unwritable);
    }
    return { errors: [this.#trouble(fullName, messageOf(error))], warnings: [] };
  }

  #log(source: string, error: unknown): void {
    if (error instanceof SourceError) this.#around.log.warn({ source }, error.message);
    else this.#around.log.error({ source, stack: error instanceof Error ? error.stack : undefined }, messageOf(error));
  }

  #trouble(group: string | null, message: string): Trouble {
    return { server: this.config.name, group, message };
  }
}

/** One report of many. A server's fault is named once, however many of its groups met it. */
export function combine(reports: Report[]): Report {
  const distinct = (troubles: Trouble[]): Trouble[] => [
    ...new Map(troubles.map((trouble) => [trouble.group ?? trouble.server, trouble])).values(),
  ];
  return {
    errors: distinct(reports.flatMap((report) => report.errors)),
    warnings: distinct(reports.flatMap((report) => report.warnings)),
  };
}
