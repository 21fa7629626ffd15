import type { Connection } from "./connection.ts";

export class Tokens {
  readonly #daemon: Connection;

  constructor(daemon: Connection) {
    this.#daemon = daemon;
  }

  list(): Promise<{ tokens: { name: string; createdAt: string }[] }> {
    return this.#daemon.json("GET", "/tokens");
  }

  /** A read-only one. It cannot be seen again. */
  add(name: string): Promise<{ token: string }> {
    return this.#daemon.json("POST", "/tokens", { name });
  }

  async revoke(name: string): Promise<void> {
    await this.#daemon.bytes("DELETE", `/tokens/${encodeURIComponent(name)}`);
  }

  /** The web reader's address, with a ticket that signs one browser in. */
  async signInLink(): Promise<string> {
    const { ticket } = await this.#daemon.json<{ ticket: string }>("POST", "/tickets");
    return `${this.#daemon.url}/#ticket=${ticket}`;
  }

  /** Needs no token, and gives it. */
  redeem(ticket: string): Promise<{ token: string }> {
    return this.#daemon.json("POST", "/sign-in", { ticket });
  }
}
