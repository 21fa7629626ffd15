import type { Burst } from "../api/mail-schemas.ts";
import type { Enclosed, Message } from "../api/schemas.ts";
import { groupPath, withQuery, type Connection, type Query } from "./connection.ts";

const digestPath = (group: string, number: number): string => `${groupPath(group)}/articles/${number}/digest`;

/** The messages within an article. They and their attachments count from 1. */
export class Digests {
  readonly #daemon: Connection;

  constructor(daemon: Connection) {
    this.#daemon = daemon;
  }

  messages(group: string, number: number): AsyncGenerator<Enclosed> {
    return this.#daemon.pages(digestPath(group, number), "messages", { limit: 1000 });
  }

  message(group: string, number: number, message: number, treatments: Query = {}): Promise<Message> {
    return this.#daemon.json("GET", withQuery(`${digestPath(group, number)}/${message}`, treatments));
  }

  raw(group: string, number: number, message: number): Promise<Uint8Array> {
    return this.#daemon.bytes("GET", `${digestPath(group, number)}/${message}/raw`);
  }

  attachment(group: string, number: number, message: number, position: number): Promise<Uint8Array> {
    return this.#daemon.bytes("GET", `${digestPath(group, number)}/${message}/attachments/${position}`);
  }

  burst(group: string, number: number, to?: string): Promise<Burst> {
    return this.#daemon.json("POST", `${groupPath(group)}/articles/${number}/burst`, { to });
  }
}
