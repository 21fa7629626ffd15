import { setTimeout } from "node:timers/promises";
import type { Logger } from "pino";
import { messageOf } from "../../formats/errors.ts";
import type { Clock } from "../clock.ts";
import type { GroupRow } from "../store/groups.ts";
import { combine, type Report, type Trouble } from "../sync/report.ts";
import type { Health, Server } from "../sync/server.ts";
import { Turns } from "../sync/turns.ts";
import { Courier, type CourierSurroundings } from "./courier.ts";
import { errandsOf } from "./errands.ts";
import { unsplitArrivals } from "./inbox.ts";
import { sort, type DeliveryParts } from "./sorting.ts";

/** Long enough to let go of a dot lock. Whatever is cut off then is finished at the next start. */
const CLOSING_TIME = 2000;

/** Brings mail from the servers' sources into their groups, and splits their inboxes. */
export class Delivery {
  readonly #around: CourierSurroundings;
  readonly #dataDir: string;
  readonly #couriers = new Map<Server, Courier[]>();
  /** What was wrong with each split when it was last read. */
  readonly #faults = new WeakMap<Server, string[]>();

  constructor(parts: DeliveryParts, dataDir: string, clock: Clock, log: Logger) {
    this.#around = { parts, clock, log, turns: new Turns() };
    this.#dataDir = dataDir;
    parts.scheduler.on("reached", (server) => {
      if (unsplitArrivals(parts.store, server, 1).length > 0) void this.#run([server], "inbox");
    });
  }

  get idle(): boolean {
    return [...this.#couriers.values()].flat().every(({ idle }) => idle);
  }

  /** Resolves when the local sources that are being emptied are done. Remote ones mostly wait, and may hang. */
  async localDone(): Promise<void> {
    const local = [...this.#couriers.values()]
      .flat()
      .filter(({ errand }) => errand.kind === "source" && !errand.remote);
    await Promise.all(local.map((courier) => courier.done()));
  }

  /** Follows the servers that are open now, and whether the daemon is unplugged. */
  start(): void {
    const { parts } = this.#around;
    for (const [server, couriers] of this.#couriers) {
      for (const courier of couriers) if (server.signal.aborted || courier.isCutOff) void courier.pause();
      if (server.signal.aborted) this.#couriers.delete(server);
    }
    for (const server of parts.servers.all().filter((each) => !this.#couriers.has(each))) {
      const errands = errandsOf({ ...parts, dataDir: this.#dataDir }, server);
      this.#couriers.set(
        server,
        errands.map((errand) => new Courier(errand, server, this.#around)),
      );
      void this.#readSplit(server);
    }
    for (const courier of [...this.#couriers.values()].flat()) if (!courier.isCutOff) courier.resume();
  }

  couriersOf(server: Server): Courier[] {
    return this.#couriers.get(server) ?? [];
  }

  /** The server's own health, or else that of its sources. */
  healthOf(server: Server): Health {
    const ailing = this.couriersOf(server)
      .map(({ health }) => health)
      .filter(({ state }) => state !== "ok");
    if (server.health.state !== "ok" || ailing.length === 0) return server.health;
    const state = ailing.every((each) => each.state === "offline") ? "offline" : "error";
    return { state, error: [...new Set(ailing.map(({ error }) => error))].join(" ") };
  }

  problemsOf(server: Server): string[] {
    return [
      ...new Set([...(this.#faults.get(server) ?? []), ...this.couriersOf(server).flatMap(({ problems }) => problems)]),
    ];
  }

  /** Runs a sync that was asked for, and with it fetches and splits the mail of its servers. */
  async sync(scope: { server?: Server; group?: GroupRow }, sync: () => Promise<Report>): Promise<Report> {
    const { servers: all, scheduler } = this.#around.parts;
    const { group } = scope;
    const only = group ? all.find(group.server) : scope.server;
    const servers = (only && !only.config.type.virtual ? [only] : all.all()).filter(
      (each) => this.couriersOf(each).length > 0,
    );
    if (servers.length === 0) return sync();

    // A slow source holds up only its own server, which is synced once more after it.
    const [first] = await Promise.all([
      sync(),
      this.#run(servers, "recovery", "source"),
      ...servers.map((each) => this.#readSplit(each)),
    ]);
    const fed = servers.filter((server) => this.couriersOf(server).some(({ errand }) => errand.kind !== "inbox"));
    const again = await Promise.all(
      fed.map((server) => (group ? scheduler.syncGroup(group) : scheduler.syncServer(server))),
    );
    await this.#run(servers, "inbox");
    const isOutdated = ({ server }: Trouble): boolean => fed.some(({ config }) => config.name === server);
    const rest = {
      errors: first.errors.filter((each) => !isOutdated(each)),
      warnings: first.warnings.filter((each) => !isOutdated(each)),
    };
    const { errors, warnings } = combine([rest, ...again, await scheduler.refreshVirtual()]);

    const troubles = (messagesOf: (server: Server) => string[]): Trouble[] =>
      servers.flatMap((server) =>
        [...new Set(messagesOf(server))].map((message) => ({ server: server.config.name, group: null, message })),
      );
    return {
      errors: [
        ...errors,
        ...troubles((server) =>
          server.unplugged ? [] : this.couriersOf(server).flatMap(({ health }) => health.error ?? []),
        ),
      ],
      warnings: [...warnings, ...troubles((server) => this.problemsOf(server))],
    };
  }

  async close(): Promise<void> {
    const pausing = [...this.#couriers.values()].flat().map((courier) => courier.pause());
    this.#couriers.clear();
    await Promise.race([Promise.all(pausing), setTimeout(CLOSING_TIME, undefined, { ref: false })]);
  }

  async #run(servers: Server[], ...kinds: Courier["errand"]["kind"][]): Promise<void> {
    const couriers = servers.flatMap((server) => this.couriersOf(server));
    await Promise.all(couriers.filter(({ errand }) => kinds.includes(errand.kind)).map((courier) => courier.run()));
  }

  async #readSplit(server: Server): Promise<void> {
    if (!server.config.mail?.split) return;
    const problems = await sort(this.#around.parts, server, []).then(
      (outcome) => outcome.problems,
      (error: unknown) => [messageOf(error)],
    );
    const mended = (this.#faults.get(server) ?? []).filter((each) => !problems.includes(each));
    for (const courier of this.couriersOf(server))
      courier.problems = courier.problems.filter((each) => !mended.includes(each));
    this.#faults.set(server, problems);
  }
}
