import { EventEmitter } from "node:events";
import type { Logger } from "pino";
import { messageOf } from "../../formats/errors.ts";
import type { Clock } from "../clock.ts";
import { latestSeq } from "../store/changes.ts";
import { groupById, groupByName, groupsToSync, Level, type GroupRow } from "../store/groups.ts";
import { groupsWithQueuedMarks } from "../store/outbox.ts";
import type { Store } from "../store/store.ts";
import type { Activity, Timetable } from "./activity.ts";
import { Alarm } from "./alarm.ts";
import { ALL_WELL, combine, type Report } from "./report.ts";
import type { Server } from "./server.ts";
import type { Servers } from "./servers.ts";
import { nextListing, nextSync, type Moments } from "./timetable.ts";

/** How long a source or its marks may go on changing before it is synced, so that a burst is one sync. */
const SETTLING_TIME = 200;
/** Virtual groups wait so long for other syncs to end, so that what arrives together is merged by date. */
const MERGING_TIME = 2000;
const MERGE = "#merge";
/** Sources that come back one after the other are one return, and must not wear out those that stay away. */
const ONE_RETURN = 60_000;

export interface SchedulerSurroundings {
  store: Store;
  servers: Servers;
  activity: Activity;
  clock: Clock;
  log: Logger;
  /** A sync counts as done once this has resolved. */
  afterChange: () => Promise<void>;
}

/** Decides when servers and groups are synced: by their timetables, when they say so, and on request. */
export class Scheduler extends EventEmitter<{ reached: [Server] }> {
  readonly #around: SchedulerSurroundings;
  readonly #alarm: Alarm;
  readonly #opened = new WeakMap<Server, number>();
  readonly #settling = new Map<string, () => void>();
  /** When each group is due, by its id. It is worked out again for a group that was tried, and for all on a change. */
  readonly #due = new Map<number, { server: Server; at: number }>();
  readonly #polling = new Set<Server | number>();
  #earliest = Infinity;
  /** Groups were passed over for their server's sake, so the alarm is not set for them. */
  #someWait = false;
  #reconnected = 0;
  #sourceReturned = 0;
  #syncing = 0;
  #merging = 0;

  constructor(around: SchedulerSurroundings) {
    super();
    this.#around = around;
    this.#alarm = new Alarm(around.clock, { ring: () => this.#pollWhatIsDue(), reconnected: () => this.#catchUp() });
    const replan = (): void => this.#soon("", () => this.replan());
    around.store.on("settings", replan).on("topics", replan);
    around.store.on("outbox", () => this.#soon(":", () => this.#plan(groupsWithQueuedMarks(around.store))));
  }

  get idle(): boolean {
    return this.#syncing + this.#merging === 0 && this.#settling.size === 0;
  }

  /** Starts polling and watching the servers that have been opened since the last call. */
  start(): void {
    for (const server of this.#around.servers.all().filter((each) => !this.#opened.has(each))) {
      this.#opened.set(server, this.#around.clock.now());
      if (server.config.interval !== null && !server.unplugged)
        server.backend.watch?.((group) => this.#changed(server, group));
    }
    this.inBackground(this.refreshVirtual());
    this.replan();
  }

  replan(servers = this.#around.servers.all()): void {
    const { store } = this.#around;
    for (const [id, { server }] of this.#due)
      if (server.signal.aborted || servers.includes(server)) this.#due.delete(id);
    const subscribed = servers.flatMap(({ config }) => groupsToSync(store, config.name).map(({ id }) => id));
    this.#plan([...subscribed, ...groupsWithQueuedMarks(store)]);
  }

  /** When the group, or its server after an outage, is next tried. */
  nextTry(group: GroupRow): number | null {
    const due = this.#due.get(group.id);
    const at = due?.server.outage ? this.#nextListing(due.server) : due?.at;
    return at === undefined || at === null ? null : Math.max(at, this.#around.clock.now());
  }

  timetables(): Timetable[] {
    const { store, servers } = this.#around;
    return servers
      .all()
      .flatMap((server) => groupsToSync(store, server.config.name).map((group) => this.#timetableOf(server, group)));
  }

  syncAll(): Promise<Report> {
    return this.#request(
      this.#around.servers.all().filter((server) => !server.config.type.virtual),
      (server) => server.sync(),
    );
  }

  syncServer(server: Server): Promise<Report> {
    return server.config.type.virtual ? this.syncAll() : this.#request([server], () => server.sync());
  }

  /** Syncs the group at once, whatever its level. A virtual group can draw on any other, so for that all are synced. */
  async syncGroup(group: GroupRow): Promise<Report> {
    const server = this.#around.servers.require(group.server);
    const parts = group.virtual ? await this.syncAll() : ALL_WELL;
    const own = await this.#track(server, group.id, () => server.syncGroup(group, "urgent"));
    return combine([parts, own, await this.refreshVirtual()]);
  }

  /** Brings virtual groups up to date with what is stored. */
  async refreshVirtual(): Promise<Report> {
    this.#settling.get(MERGE)?.();
    this.#settling.delete(MERGE);
    this.#merging++;
    try {
      const virtual = this.#around.servers.all().filter((server) => server.config.type.virtual);
      const report = combine(await Promise.all(virtual.map((server) => server.sync())));
      await this.#around.afterChange();
      return report;
    } finally {
      this.#merging--;
    }
  }

  inBackground(sync: Promise<unknown>): void {
    sync.catch((error: unknown) => this.#around.log.error(messageOf(error)));
  }

  close(): void {
    this.#alarm.close();
    for (const cancel of this.#settling.values()) cancel();
    this.#settling.clear();
  }

  async #request(servers: Server[], sync: (server: Server) => Promise<Report>): Promise<Report> {
    const reports = await Promise.all(servers.map((server) => this.#track(server, undefined, () => sync(server))));
    return combine([...reports, await this.refreshVirtual()]);
  }

  /** Runs a sync of one group or a whole server, and then all that follows from it. */
  async #track(server: Server, groupId: number | undefined, sync: () => Promise<Report>): Promise<Report> {
    const { store, activity } = this.#around;
    const wasOffline = server.health.state === "offline" || groupById(store, groupId ?? 0)?.fault === "offline";
    const seq = latestSeq(store);
    this.#syncing++;
    try {
      const report = await sync();
      this.#polling.delete(groupId ?? server);
      if (server.signal.aborted) return report;
      if (groupId === undefined) this.replan([server]);
      else this.#plan([groupId]);
      const told =
        groupId === undefined ? groupsToSync(store, server.config.name) : [groupById(store, groupId) ?? []].flat();
      for (const group of told) activity.emit("timetable", this.#timetableOf(server, group));
      if (wasOffline && report.errors.length === 0 && server.config.type.remote) this.#noteReturn();
      if (!server.outage) this.emit("reached", server);
      if (latestSeq(store) !== seq) this.#soon(MERGE, () => this.inBackground(this.refreshVirtual()), MERGING_TIME);
      return report;
    } finally {
      if (--this.#syncing === 0 && this.#settling.has(MERGE)) this.inBackground(this.refreshVirtual());
    }
  }

  #plan(groupIds: number[]): void {
    const { store, servers } = this.#around;
    const marked = new Set(groupsWithQueuedMarks(store));
    for (const id of groupIds) {
      const group = groupById(store, id);
      const server = group && servers.find(group.server);
      const at = server && nextSync(store, server, group, this.#momentsOf(server), marked.has(id));
      if (server && typeof at === "number") this.#due.set(id, { server, at });
      else this.#due.delete(id);
    }
    this.#pollWhatIsDue(this.#someWait ? undefined : groupIds);
  }

  /** Looks at all groups, unless only those in `changed` can have become due before the alarm. */
  #pollWhatIsDue(changed?: number[]): void {
    const { servers, clock } = this.#around;
    let earliest = changed ? this.#earliest : Infinity;
    this.#someWait = false;
    const poll = (subject: Server | number, at: number | null, server: Server, sync: () => Promise<Report>): void => {
      if (at === null || this.#polling.has(subject) || server.signal.aborted) return;
      if (at > clock.now()) return void (earliest = Math.min(earliest, at));
      this.#polling.add(subject);
      const groupId = typeof subject === "number" ? subject : undefined;
      this.inBackground(this.#track(server, groupId, sync));
    };
    for (const server of servers.all()) poll(server, this.#nextListing(server), server, () => server.list());
    for (const id of changed ?? this.#due.keys()) {
      const { server, at = null } = this.#due.get(id) ?? {};
      if (!server) continue;
      // Its groups wait for a server's first listing, which may change them, and for the end of an outage.
      if (server.outage || (server.listedAt === undefined && this.#polling.has(server))) this.#someWait = true;
      else poll(id, at, server, () => this.#syncById(server, id));
    }
    this.#alarm.set((this.#earliest = earliest));
  }

  async #syncById(server: Server, id: number): Promise<Report> {
    const group = groupById(this.#around.store, id);
    return group ? server.syncGroup(group) : ALL_WELL;
  }

  /** The network seems to be back, so what failed for want of it is tried at once. */
  #catchUp(): void {
    this.#reconnected = this.#around.clock.now();
    this.replan();
  }

  #noteReturn(): void {
    const now = this.#around.clock.now();
    if (Math.abs(now - this.#sourceReturned) < ONE_RETURN) return;
    this.#sourceReturned = now;
    this.#catchUp();
  }

  #changed(server: Server, name = ""): void {
    const fullName = `${server.config.name}:${name}`;
    this.#soon(fullName, () => {
      if (server.signal.aborted) return;
      const group = groupByName(this.#around.store, fullName);
      if (!group?.listed) this.inBackground(this.#track(server, undefined, () => server.sync()));
      else if (group.level <= Level.lastSubscribed)
        this.inBackground(this.#track(server, group.id, () => server.syncGroup(group)));
    });
  }

  #soon(key: string, work: () => void, delay = SETTLING_TIME): void {
    if (this.#settling.has(key)) return;
    const fire = (): void => {
      this.#settling.delete(key);
      work();
    };
    this.#settling.set(key, this.#around.clock.after(delay, fire));
  }

  #nextListing(server: Server): number | null {
    const isAwaited = server.outage !== undefined && [...this.#due.values()].some((due) => due.server === server);
    return nextListing(server, this.#momentsOf(server), isAwaited);
  }

  #momentsOf(server: Server): Moments {
    const now = this.#around.clock.now();
    // Once the clock is set back, no try would ever come after these.
    const past = (time = 0): number => (time > now ? 0 : time);
    return { now, opened: past(this.#opened.get(server)), reconnected: past(this.#reconnected) };
  }

  #timetableOf(server: Server, group: GroupRow): Timetable {
    const error = server.health.error ?? group.error ?? group.problems;
    return { group: group.fullName, syncedAt: group.syncedAt, nextTry: this.nextTry(group), error };
  }
}
