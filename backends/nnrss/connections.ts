import { isIP, type LookupFunction } from "node:net";
import { callbackify } from "node:util";
import type { Agent, Dispatcher } from "undici";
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

/** The open connections. An address is judged as it is connected to, so a name cannot change its answer in between. */
export class Connections {
  readonly #network: Network;
  readonly #timeout: number;
  /** By `publicOnly`: a connection made without the check must not be used again where the check is due. */
  readonly #agents = new Map<boolean, Promise<Agent>>();
  /** A name stays here, or it could turn private while its public address is still answering. */
  readonly #publicHosts = new Set<string>();

  constructor(network: Network, timeout: number) {
    this.#network = network;
    this.#timeout = timeout;
  }

  async get(
    { url, publicOnly }: Address,
    headers: Record<string, string>,
    signal: AbortSignal,
  ): Promise<Dispatcher.ResponseData> {
    const { origin, pathname, search } = new URL(url);
    const host = hostOf(url);
    if (publicOnly && isIP(host) && this.#network.isPrivate(host)) throw privateAddress(host);
    const agent = this.#agents.get(publicOnly) ?? this.#newAgent(publicOnly);
    this.#agents.set(publicOnly, agent);
    const request = async (): Promise<Dispatcher.ResponseData> =>
      (await agent).request({ origin, path: pathname + search, method: "GET", headers, signal });
    const reply = request().catch((error: unknown) => {
      // The server may have closed an idle connection just as it was used again.
      if (codeOf(error) === "UND_ERR_SOCKET" || codeOf(error) === "ECONNRESET") return request();
      throw error;
    });
    return untilAborted(reply, signal);
  }

  /** Whether the host of a URL that has just answered is outside the user's own network. */
  isPublic(url: string): boolean {
    const host = hostOf(url);
    return isIP(host) ? !this.#network.isPrivate(host) : this.#publicHosts.has(host);
  }

  async close(): Promise<void> {
    const agents = [...this.#agents.values()];
    this.#agents.clear();
    for (const agent of agents) await (await agent).destroy();
  }

  async #newAgent(publicOnly: boolean): Promise<Agent> {
    // Loaded on first use, to keep it out of the daemon's start.
    const { Agent } = await import("undici");
    const resolve = callbackify((host: string) => this.#resolve(host, publicOnly));
    const lookup: LookupFunction = (host, _options, done) => resolve(host, done);
    const connect = { lookup, autoSelectFamily: true, timeout: this.#timeout };
    return new Agent({ connect, headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: limits.httpHeadBytes });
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

/** undici does not heed a signal while it is still looking up the host or connecting. */
function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
