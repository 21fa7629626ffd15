import type { CancelledTransfer, Expired, PendingTransfers, Removed, Transferred } from "../api/mail-schemas.ts";
import type { Group, Overview } from "../api/schemas.ts";
import { groupPath, withQuery, type Connection } from "./connection.ts";

/** Writing to stores. */
export class Mail {
  readonly #daemon: Connection;

  constructor(daemon: Connection) {
    this.#daemon = daemon;
  }

  move(group: string, articles: string, to: string): Promise<Transferred> {
    return this.#daemon.json("POST", `${groupPath(group)}/move`, { articles, to });
  }

  copy(group: string, articles: string, to: string): Promise<Transferred> {
    return this.#daemon.json("POST", `${groupPath(group)}/copy`, { articles, to });
  }

  pending(): Promise<PendingTransfers> {
    return this.#daemon.json("GET", "/transfers");
  }

  cancel(id: number): Promise<CancelledTransfer> {
    return this.#daemon.json("DELETE", `/transfers/${id}`);
  }

  expunge(group: string, articles?: string): Promise<Removed> {
    return this.#daemon.json("POST", `${groupPath(group)}/expunge`, { articles });
  }

  expire(options: { group?: string; dryRun?: boolean } = {}): Promise<Expired> {
    return this.#daemon.json("POST", "/expire", options);
  }

  accept(group: string, message: Uint8Array): Promise<Overview> {
    return this.#daemon.json("POST", `${groupPath(group)}/articles`, message);
  }

  replace(group: string, number: number, message: Uint8Array): Promise<Overview> {
    return this.#daemon.json("PUT", `${groupPath(group)}/articles/${number}/raw`, message);
  }

  /** The reply is held in memory, so ask for a large group in parts. */
  mbox(group: string, articles?: string): Promise<Uint8Array> {
    return this.#daemon.bytes("GET", withQuery(`${groupPath(group)}/mbox`, { articles }));
  }

  createGroup(server: string, name: string): Promise<Group> {
    return this.#daemon.json("POST", "/groups", { server, name });
  }

  renameGroup(group: string, name: string): Promise<Group> {
    return this.#daemon.json("PATCH", groupPath(group), { name });
  }

  async deleteGroup(group: string, { force = false } = {}): Promise<void> {
    await this.#daemon.bytes("DELETE", withQuery(groupPath(group), { source: true, force }));
  }
}
