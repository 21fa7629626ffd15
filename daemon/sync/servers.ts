import { isDeepStrictEqual } from "node:util";
import type { Logger } from "pino";
import { implicitServer, type ServerConfig } from "../../config/config.ts";
import { messageOf } from "../../formats/errors.ts";
import { Refusal } from "../refusal.ts";
import { definedGroups } from "../store/groups.ts";
import { readNote, writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";
import { contextFor, type Lender } from "./context.ts";
import { Server, type Surroundings } from "./server.ts";

const UNPLUGGED = ["#agent", "unplugged"] as const;

/** The open servers: those of the configuration, and those that exist only for groups that clients added. */
export class Servers {
  readonly #open = new Map<string, Server>();
  readonly #around: Surroundings & Lender;
  readonly #log: Logger;
  #unplugged: boolean;

  constructor(around: Surroundings & Lender) {
    this.#around = around;
    this.#log = around.log;
    this.#unplugged = isUnplugged(around.store);
  }

  now(): number {
    return this.#around.now();
  }

  get unplugged(): boolean {
    return this.#unplugged;
  }

  /** While unplugged, remote servers are not open at all, so nothing can make a connection. */
  async setUnplugged(unplugged: boolean): Promise<void> {
    if (unplugged === this.#unplugged) return;
    writeNote(this.#around.store, ...UNPLUGGED, unplugged ? "yes" : undefined);
    this.#unplugged = unplugged;
    const remote = this.all().filter(({ config }) => config.type.remote);
    const closing = this.#close(remote);
    for (const { config } of remote) this.open(config);
    await closing;
  }

  all(): Server[] {
    return [...this.#open.values()];
  }

  find(name: string): Server | undefined {
    return this.#open.get(name);
  }

  require(name: string): Server {
    const server = this.find(name);
    if (!server) throw new Refusal("unknown", `There is no server "${name}" in the configuration.`);
    return server;
  }

  /** Opens and closes servers to match the configuration. Those that did not change go on undisturbed. */
  async configure(configured: ServerConfig[]): Promise<void> {
    const wanted = new Map((await withImplicit(this.#around.store, configured)).map((config) => [config.name, config]));
    const outdated = this.all().filter(({ config }) => !isDeepStrictEqual(config, wanted.get(config.name)));
    await this.#close(outdated);
    for (const config of wanted.values()) this.open(config);
  }

  /** Gives the server of that name, opening it if there is none. */
  open(config: ServerConfig): Server {
    const { name, type, options } = config;
    const isOff = type.remote && this.#unplugged;
    const server =
      this.find(name) ??
      new Server(config, isOff ? null : type.open(options, contextFor(name, this.#around)), this.#around);
    this.#open.set(name, server);
    return server;
  }

  close(): Promise<void> {
    return this.#close(this.all());
  }

  async #close(servers: Server[]): Promise<void> {
    for (const { config } of servers) this.#open.delete(config.name);
    await Promise.all(
      servers.map((server) => server.close().catch((error: unknown) => this.#log.warn(messageOf(error)))),
    );
  }
}

export function isUnplugged(store: Store): boolean {
  return readNote(store, ...UNPLUGGED) !== undefined;
}

/** The configured servers, and those that exist only for groups that clients added. */
export async function withImplicit(store: Store, configured: ServerConfig[]): Promise<ServerConfig[]> {
  const all = new Map(configured.map((config) => [config.name, config]));
  for (const { server, definedBy, deleted } of definedGroups(store)) {
    if (definedBy && !deleted && !all.has(server)) all.set(server, await implicitServer(server, definedBy));
  }
  return [...all.values()];
}
