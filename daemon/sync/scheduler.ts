import type { Logger } from "pino";
import { messageOf } from "../../formats/errors.ts";
import { groupByName, Level, type GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import { combine, type Report, type Server } from "./server.ts";
import type { Servers } from "./servers.ts";

/** How long a watched source may go on changing before it is read, so that a burst of mail is one sync. */
const SETTLING_TIME = 200;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Decides when servers are synced: at the start, by their interval, when they say so, and on request. */
export class Scheduler {
  readonly #store: Store;
  readonly #servers: Servers;
  readonly #log: Logger;
  readonly #afterSync: () => Promise<void>;
  readonly #scheduled = new WeakSet<Server>();
  readonly #settling = new Set<string>();
  #running = 0;

  /** A sync counts as done once `afterSync` has resolved. */
  constructor(store: Store, servers: Servers, log: Logger, afterSync: () => Promise<void>) {
    this.#afterSync = afterSync;
    this.#store = store;
    this.#servers = servers;
    this.#log = log;
  }

  get idle(): boolean {
    return this.#running === 0 && this.#settling.size === 0;
  }

  /** Starts polling and watching the servers that have been opened since the last call. */
  start(): void {
    for (const server of this.#servers.all()) {
      const { interval } = server.config;
      if (this.#scheduled.has(server) || interval === null) continue;
      this.#scheduled.add(server);
      const poll = (): void => this.inBackground(this.#thenVirtual(() => server.sync("poll")));
      const timer = setInterval(poll, Math.min(interval, LONGEST_TIMER));
      server.signal.addEventListener("abort", () => clearInterval(timer));
      server.backend.watch?.((group) => this.#changed(server, group));
      poll();
    }
  }

  syncAll(): Promise<Report> {
    const real = this.#servers.all().filter((server) => !server.config.type.virtual);
    return this.#thenVirtual(async () => combine(await Promise.all(real.map((server) => server.sync("request")))));
  }

  syncServer(server: Server): Promise<Report> {
    return server.config.type.virtual ? this.syncAll() : this.#thenVirtual(() => server.sync("request"));
  }

  /** Syncs the group whatever its level. A virtual group can draw on any other, so for that all are synced. */
  syncGroup(group: GroupRow): Promise<Report> {
    const server = this.#servers.require(group.server);
    return this.#thenVirtual(async () => {
      const parts = group.virtual ? [await this.syncAll()] : [];
      return combine([...parts, await server.syncGroup(group)]);
    });
  }

  /** Brings virtual groups up to date with what is stored. */
  refreshVirtual(): Promise<Report> {
    return this.#thenVirtual(() => Promise.resolve(combine([])));
  }

  inBackground(sync: Promise<Report>): void {
    sync.catch((error: unknown) => this.#log.error(messageOf(error)));
  }

  async #thenVirtual(sync: () => Promise<Report>): Promise<Report> {
    this.#running++;
    try {
      const report = await sync();
      const virtual = this.#servers.all().filter((server) => server.config.type.virtual);
      const merged = await Promise.all(virtual.map((server) => server.sync("request")));
      await this.#afterSync();
      return combine([report, ...merged]);
    } finally {
      this.#running--;
    }
  }

  #changed(server: Server, name = ""): void {
    const fullName = `${server.config.name}:${name}`;
    if (this.#settling.has(fullName)) return;
    this.#settling.add(fullName);
    setTimeout(() => {
      this.#settling.delete(fullName);
      if (server.signal.aborted) return;
      const group = groupByName(this.#store, fullName);
      if (!group?.listed) this.inBackground(this.#thenVirtual(() => server.sync("poll")));
      else if (group.level <= Level.lastSubscribed) this.inBackground(this.syncGroup(group));
    }, SETTLING_TIME);
  }
}
