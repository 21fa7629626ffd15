import type { Logger } from "pino";
import { SourceError } from "../../backends/source-error.ts";
import { messageOf } from "../../formats/errors.ts";
import type { Parts } from "../parts.ts";
import { fetchMessage } from "../reading/messages.ts";
import { groupsToSync } from "../store/groups.ts";
import { awaitedArticles } from "../store/scores.ts";
import type { Server } from "../sync/server.ts";

const REST_AFTER_FAILURE = 300_000;

/** Fetches, in the background, the bodies that rules are waiting for. */
export class Downloader {
  readonly #sources: Pick<Parts, "store" | "servers">;
  readonly #log: Logger;
  readonly #busy = new Map<Server, { again: boolean }>();
  #restingUntil = new WeakMap<Server, number>();

  constructor(sources: Pick<Parts, "store" | "servers">, log: Logger) {
    this.#sources = sources;
    this.#log = log;
  }

  get idle(): boolean {
    return this.#busy.size === 0;
  }

  forgetFailures(): void {
    this.#restingUntil = new WeakMap();
  }

  wake(): void {
    for (const server of this.#sources.servers.all().filter(({ config }) => config.type.remote)) {
      const running = this.#busy.get(server);
      if (running) running.again = true;
      else void this.#work(server);
    }
  }

  async #work(server: Server): Promise<void> {
    const state = { again: true };
    this.#busy.set(server, state);
    try {
      while (state.again && (this.#restingUntil.get(server) ?? 0) < Date.now()) {
        state.again = false;
        for (const group of groupsToSync(this.#sources.store, server.config.name))
          await this.#download(server, group.id);
      }
    } catch (error) {
      this.#restingUntil.set(server, Date.now() + REST_AFTER_FAILURE);
      if (!server.signal.aborted) this.#log.warn({ source: server.config.name }, messageOf(error));
    }
    this.#busy.delete(server);
  }

  async #download(server: Server, groupId: number): Promise<void> {
    for (let below: number | undefined = Number.MAX_SAFE_INTEGER; below !== undefined;) {
      const rows = awaitedArticles(this.#sources.store, groupId, below, 50);
      for (const row of rows) {
        await fetchMessage(this.#sources, row).catch((error: unknown) => {
          if (!(error instanceof SourceError) || error.wholeServer || server.signal.aborted) throw error;
        });
      }
      below = rows.at(-1)?.number;
    }
  }
}
