import type { Destination, Placed, Respooled, Sources } from "../api/split-schemas.ts";
import { groupPath, type Connection } from "./connection.ts";

export type { Destination };

/** Mail sources and splits. */
export class Splitting {
  readonly #daemon: Connection;

  constructor(daemon: Connection) {
    this.#daemon = daemon;
  }

  sources(): Promise<Sources> {
    return this.#daemon.json("GET", "/sources");
  }

  /** Where the server's split would send a message. Nothing is stored. */
  place(server: string, message: Uint8Array): Promise<Placed> {
    return this.#daemon.json("POST", `/servers/${encodeURIComponent(server)}/split`, message);
  }

  respool(
    group: string,
    wish: { articles?: string; server?: string; copy?: boolean; dryRun?: boolean } = {},
  ): Promise<Respooled> {
    return this.#daemon.json("POST", `${groupPath(group)}/respool`, wish);
  }
}
