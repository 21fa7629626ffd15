import pLimit from "p-limit";
import type { Logger } from "pino";
import type { Offload } from "../../backends/backend.ts";
import type { ServerConfig } from "../../config/config.ts";
import { messageOf } from "../../formats/errors.ts";
import { groupsToSync } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import { highestStored } from "../store/tombstones.ts";
import type { Scheduler } from "../sync/scheduler.ts";
import type { Servers } from "../sync/servers.ts";
import { serverToExport, type ExportedNewsrc } from "./export.ts";
import { importGnus, importWaiting, type Home, type ImportOptions, type ImportReport } from "./import.ts";

const PARSER = new URL("../../formats/newsrc/parse.js", import.meta.url);
const EXPORTER = new URL("./export.js", import.meta.url);

interface Surroundings {
  store: Store;
  servers: Servers;
  scheduler: Scheduler;
  offload: Offload;
  log: Logger;
}

/** Moving in from Gnus and out again, in a running daemon. */
export class Gnus {
  readonly #waitingFile: string;
  readonly #around: Surroundings;
  readonly #oneAtATime = pLimit(1);

  constructor(waitingFile: string, around: Surroundings) {
    this.#waitingFile = waitingFile;
    this.#around = around;
  }

  async import(file: Uint8Array, options: ImportOptions): Promise<ImportReport> {
    const parser = this.#around.offload<typeof import("../../formats/newsrc/parse.ts")>(PARSER);
    const state = await parser("parseNewsrc", file);
    const report = await this.#oneAtATime(() => importGnus(this.#home(), state, options));
    if (!options.dryRun) await Promise.all(report.servers.map(({ server }) => this.#fetch(server)));
    return report;
  }

  /** Call it when servers have been configured. A failure is logged, and what waits is kept. */
  async importWaiting(): Promise<void> {
    const { log } = this.#around;
    try {
      const { servers, omissions } = await this.#oneAtATime(() => importWaiting(this.#home()));
      for (const server of servers) log.info({ source: server }, "Took in the groups and marks that waited from Gnus");
      for (const { where, why } of omissions) log.warn({ source: where }, `Not carried over from Gnus: ${why}`);
    } catch (error) {
      log.error(messageOf(error));
    }
  }

  export(server: string | undefined): Promise<ExportedNewsrc> {
    const { store, offload } = this.#around;
    const exporter = offload<typeof import("./export.ts")>(EXPORTER);
    return exporter("exportNewsrc", store.file, serverToExport(this.#configured(), server));
  }

  /** Where Gnus was ahead of us, its marks are for what the source holds now, not for what comes later. */
  async #fetch(name: string): Promise<void> {
    const { store, servers, scheduler } = this.#around;
    const server = servers.find(name);
    if (!server) return;
    const behind = groupsToSync(store, name).filter(
      (group) => group.syncedAt !== null && group.restoredHigh > highestStored(store, group.id),
    );
    await Promise.all(behind.map((group) => server.syncGroup(group)));
    scheduler.inBackground(scheduler.syncServer(server));
  }

  #configured(): ServerConfig[] {
    return this.#around.servers.all().map(({ config }) => config);
  }

  #home(): Home {
    const { store, servers } = this.#around;
    return { store, servers, configured: this.#configured(), waitingFile: this.#waitingFile };
  }
}
