import pLimit from "p-limit";
import type { Logger } from "pino";
import type { Backend, Batch } from "../../backends/backend.ts";
import { SourceError } from "../../backends/source-error.ts";
import type { ServerConfig } from "../../config/config.ts";
import { messageOf } from "../../formats/errors.ts";
import { groupById, groupsToSync, type GroupRow } from "../store/groups.ts";
import { groupsWithQueuedMarks } from "../store/outbox.ts";
import type { PacedWrites } from "./paced-writes.ts";
import type { Store } from "../store/store.ts";
import type { Activity } from "./activity.ts";
import type { Age, Terms } from "./intake.ts";
import { ALL_WELL, combine, type Report, type Trouble } from "./report.ts";
import type { Slot, Slots } from "./slots.ts";
import { pushMarks } from "./source-marks.ts";
import type { ScoreFirst } from "./store-batch.ts";
import { storeGroupList } from "./store-group-list.ts";
import { recordFailure, recordSuccess, storeBatches, type Haul } from "./sync-group.ts";
import { Turns } from "./turns.ts";

export interface Health {
  state: "ok" | "offline" | "error";
  error: string | null;
}

export interface Surroundings {
  store: Store;
  log: Logger;
  now: () => number;
  activity: Activity;
  slots: Slots;
  paced: PacedWrites;
  scoreFirst: ScoreFirst;
  isUninteresting: Terms["isUninteresting"];
}

/** A fault of the whole server, which lasts until it next answers. */
export interface Outage {
  error: unknown;
  at: number;
  /** Faults in a row. */
  failures: number;
}

/** An outage that begins so soon after the last one is the same: a server may list its groups and fail at all else. */
const RELAPSE = 120_000;
export const UNPLUGGED = 'tidings is unplugged. "tidings plug" takes it back online.';

/** One back end, and the syncing of its groups. A sync never throws: it reports. */
export class Server {
  readonly config: ServerConfig;
  outage: Outage | undefined;
  /** When its groups were last listed. */
  listedAt: number | undefined;
  readonly #backend: Backend | null;
  readonly #around: Surroundings;
  readonly #closing = new AbortController();
  readonly #listings = new Turns<Report>();
  readonly #groups = new Turns<Report>();
  readonly #listingSlot = pLimit(1);
  #recovery = { at: 0, failures: 0 };

  /** `backend` is null while the daemon is unplugged. */
  constructor(config: ServerConfig, backend: Backend | null, around: Surroundings) {
    this.config = config;
    this.#backend = backend;
    this.#around = around;
  }

  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  get unplugged(): boolean {
    return this.#backend === null;
  }

  get backend(): Backend {
    if (!this.#backend) throw new SourceError("offline", UNPLUGGED, { wholeServer: true, permanent: true });
    return this.#backend;
  }

  get writable(): boolean {
    return this.#backend?.writer !== undefined;
  }

  get health(): Health {
    if (this.unplugged) return { state: "offline", error: UNPLUGGED };
    if (!this.outage) return { state: "ok", error: null };
    const { error } = this.outage;
    return {
      state: error instanceof SourceError && error.fault === "offline" ? "offline" : "error",
      error: messageOf(error),
    };
  }

  /** Lists the groups, then syncs the subscribed ones and those that have marks to send. */
  async sync(): Promise<Report> {
    const listed = await this.list();
    if (listed.errors.length > 0 || this.signal.aborted) return listed;
    const { store } = this.#around;
    const marked = groupsWithQueuedMarks(store).flatMap((id) => groupById(store, id) ?? []);
    const due = [
      ...groupsToSync(store, this.config.name),
      ...marked.filter(({ server, listed: known }) => server === this.config.name && known),
    ];
    return combine(await Promise.all(due.filter((group) => !group.stopped).map((group) => this.syncGroup(group))));
  }

  list(): Promise<Report> {
    const { name, type } = this.config;
    return this.#listings.share(name, this.#listingSlot, async () => {
      try {
        const groups = await this.backend.groups(this.signal);
        await storeGroupList(this.#around.store, { name, virtual: type.virtual ?? false }, groups, this.signal);
        this.listedAt = this.#around.now();
        this.#recover();
        return ALL_WELL;
      } catch (error) {
        return this.failed(error);
      }
    });
  }

  /** Sends the group's queued marks and fetches its changes. An urgent sync waits for no other group. */
  syncGroup(group: GroupRow, lane: "urgent" | "background" = "background"): Promise<Report> {
    const { id, fullName } = group;
    const outageBefore = this.outage;
    const job = async (): Promise<Report> => {
      // The server has failed since this was asked for, so it need not time out once for each group.
      if (this.outage && this.outage !== outageBefore) return this.#outageReport();
      try {
        const { unsent, problems } = await this.syncInTurn(group);
        const told = (message: string | null): Trouble[] =>
          message === null ? [] : [this.#trouble(fullName, message)];
        return { errors: told(unsent), warnings: told(problems) };
      } catch (error) {
        const wholeServer = error instanceof SourceError && error.wholeServer;
        return wholeServer || this.signal.aborted
          ? this.failed(error, outageBefore)
          : this.#groupFailed(id, fullName, error);
      }
    };
    return lane === "urgent"
      ? this.#groups.after(fullName, job)
      : this.#groups.share(fullName, this.#slotFor(group), job);
  }

  /** A sync for a caller that has the group's turn already. It throws. */
  async syncInTurn({ id }: GroupRow): Promise<Haul & { unsent: string | null }> {
    const { store, now } = this.#around;
    const group = groupById(store, id);
    const unsent = group ? await this.#sendMarks(group) : null;
    const haul = await this.#fetch(id, "new", ({ name, cursor }) => this.backend.changes(name, cursor, this.signal));
    recordSuccess(store, id, haul, now(), unsent);
    this.#recover();
    return { ...haul, unsent };
  }

  betweenListings(job: () => Promise<void>): Promise<void> {
    return this.#listings.after(this.config.name, job);
  }

  /** Stores articles that were in the group all along, between syncs of it. Unlike a sync, this throws. */
  backfill({ id, fullName }: GroupRow, batches: (group: GroupRow) => AsyncIterable<Batch>): Promise<Haul> {
    return this.betweenSyncs(fullName, () => this.#fetch(id, "older", batches));
  }

  betweenSyncs<Result>(fullName: string, job: () => Promise<Result>): Promise<Result> {
    return this.#groups.after(fullName, job);
  }

  /** Records a fault of the whole server. Jobs that set out together, under the outage `before`, count as one failure. */
  failed(error: unknown, before = this.outage): Report {
    if (!this.signal.aborted && messageOf(error) !== this.health.error) this.#log(this.config.name, error);
    const at = this.#around.now();
    const earlier = before ?? (at - this.#recovery.at < RELAPSE ? this.#recovery : undefined);
    this.outage = { error, at, failures: (earlier?.failures ?? 0) + 1 };
    return this.#outageReport();
  }

  async close(): Promise<void> {
    this.#closing.abort(
      new SourceError("offline", `The server "${this.config.name}" was closed.`, { wholeServer: true }),
    );
    await this.#backend?.close();
  }

  #recover(): void {
    if (this.outage) this.#recovery = { at: this.#around.now(), failures: this.outage.failures };
    this.outage = undefined;
  }

  /** Gives the reason if the group refuses them. They stay queued, and must not keep new articles out. */
  async #sendMarks(group: GroupRow): Promise<string | null> {
    try {
      await pushMarks(this.#around.store, this.backend, group, this.signal);
      return null;
    } catch (error) {
      if (!(error instanceof SourceError) || error.wholeServer || error.retryAt !== undefined) throw error;
      return `Marks wait to be sent: ${error.message}`;
    }
  }

  #slotFor({ source }: GroupRow): Slot {
    const { slots } = this.#around;
    if (!this.config.type.remote) return slots.local(this.config.name);
    return slots.remote(source !== null && URL.canParse(source) ? new URL(source).host : this.config.name);
  }

  async #fetch(groupId: number, age: Age, batches: (group: GroupRow) => AsyncIterable<Batch>): Promise<Haul> {
    const { store, paced, activity, scoreFirst } = this.#around;
    const { signal, backend } = this;
    signal.throwIfAborted();
    const group = groupById(store, groupId);
    if (!group || group.deleted) return { articles: 0, changed: false, problems: null, freshFor: 0 };
    activity.report("sync", group.fullName, { done: 0, total: null });
    try {
      const terms = {
        age,
        now: this.#around.now,
        isUninteresting: this.#around.isUninteresting,
        remote: this.config.type.remote,
        sharesMarks: backend.setMarks !== undefined,
      };
      const to = { store, paced, groupId, scoreFirst, signal, ...terms };
      return await storeBatches(to, batches(group), (progress) => activity.report("sync", group.fullName, progress));
    } finally {
      activity.end("sync", group.fullName);
    }
  }

  #outageReport(): Report {
    return { errors: [this.#trouble(null, this.health.error ?? "")], warnings: [] };
  }

  #groupFailed(id: number, fullName: string, error: unknown): Report {
    this.#log(fullName, error);
    try {
      recordFailure(this.#around.store, id, error, this.#around.now());
    } catch (unwritable) {
      return this.failed(unwritable);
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
