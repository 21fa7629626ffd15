import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { callbackify } from "node:util";
import { codeOf } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import { SourceError } from "../source-error.ts";
import type { Network } from "./network.ts";

export interface Address {
  /** Without a login. */
  url: string;
  /** A public host sent us here, so it must not lead into the user's own network. */
  publicOnly: boolean;
}

/** Servers close an idle connection after five seconds at the earliest. */
const IDLE_TIME = 4000;

/** The open connections. An address is judged as it is connected to, so a name cannot change its answer in between. */
export class Connections {
  readonly #network: Network;
  /** By protocol and `publicOnly`: a connection made without the check must not be used again where the check is due. */
  readonly #agents = new Map<string, http.Agent>();
  /** A name stays here, or it could turn private while its public address is still answering. */
  readonly #publicHosts = new Set<string>();

  constructor(network: Network) {
    this.#network = network;
  }

  async get(
    { url, publicOnly }: Address,
    headers: Record<string, string>,
    signal: AbortSignal,
  ): Promise<IncomingMessage> {
    const host = hostOf(url);
    if (publicOnly && isIP(host) && this.#network.isPrivate(host)) throw privateAddress(host);
    const client = url.startsWith("https:") ? https : http;
    const options = { agent: this.#agentFor(client, publicOnly), headers, signal, maxHeaderSize: limits.httpHeadBytes };
    const ask = async (): Promise<IncomingMessage> => {
      // An error after the head reaches the reader of the body too.
      const request = client.get(url, options).on("error", () => {});
      const [reply] = (await once(request, "response", { signal })) as [IncomingMessage];
      return reply;
    };
    // The server may have closed an idle connection just as it was used again.
    return ask().catch((error: unknown) => (codeOf(error) === "ECONNRESET" ? ask() : Promise.reject(error)));
  }

  /** Whether the host of a URL that has just answered is outside the user's own network. */
  isPublic(url: string): boolean {
    const host = hostOf(url);
    return isIP(host) ? !this.#network.isPrivate(host) : this.#publicHosts.has(host);
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
    this.#agents.clear();
  }

  #agentFor(client: typeof http | typeof https, publicOnly: boolean): http.Agent {
    const key = `${client === https} ${publicOnly}`;
    const known = this.#agents.get(key);
    if (known) return known;
    const resolve = callbackify((host: string) => this.#resolve(host, publicOnly));
    const lookup: LookupFunction = (host, _options, done) => resolve(host, done);
    const agent = new client.Agent({ keepAlive: true, timeout: IDLE_TIME, lookup, autoSelectFamily: true });
    this.#agents.set(key, agent);
    return agent;
  }

  async #resolve(host: string, publicOnly: boolean): ReturnType<Network["resolve"]> {
    const all = await this.#network.resolve(host);
    const outside = all.filter(({ address }) => !this.#network.isPrivate(address));
    if (outside.length > 0) this.#publicHosts.add(host);
    else if (publicOnly) throw privateAddress(host);
    return publicOnly ? outside : all;
  }
}

function hostOf(url: string): string {
  return new URL(url).hostname.replace(/^\[|\]$/g, "");
}

function privateAddress(host: string): SourceError {
  const advice = "If that is meant, give that address as the feed's URL.";
  return new SourceError("refused", `A public site leads on to ${host}, which is a private address. ${advice}`);
}
