import { setMaxListeners } from "node:events";
import { unescape } from "node:querystring";
import { decodeHeaderBytes } from "../../formats/head.ts";
import { webUrl, withoutLogin } from "../../formats/feed/urls.ts";
import { limits } from "../../formats/limits.ts";
import type { Context } from "../backend.ts";
import { SourceError } from "../source-error.ts";
import { collect, decompress } from "./body.ts";
import { Connections, type Address } from "./connections.ts";
import type { Cursor } from "./cursor.ts";
import { failureAt, refusalAt, shown } from "./failures.ts";
import { Hosts } from "./hosts.ts";
import type { Network } from "./network.ts";

export interface WebOptions {
  timeout: number;
  userAgent: string;
}

export interface Visit {
  /** The URL that the user gave, with its login. */
  given: string;
  validators?: Cursor["validators"];
  signal: AbortSignal;
}

export interface Reply {
  /** The URL that answered, with the `publicOnly` that holds for its links. */
  from: Address;
  /** Where to ask next time: the first address that did not redirect for good. */
  home: Address;
  header(name: string): string;
  /** Undefined when the validators still hold. */
  bytes: Buffer | undefined;
}

type Exchange = Pick<Reply, "header" | "bytes"> & { status: number };

const ACCEPT = "application/atom+xml, application/rss+xml, application/feed+json, application/xml;q=0.9, */*;q=0.8";
const [PERMANENT, TEMPORARY] = [new Set([301, 308]), new Set([302, 303, 307])];

/** Fetches documents for one server's feeds. Every failure is a `SourceError`, unless the signal was aborted. */
export class Web {
  readonly #options: WebOptions;
  readonly #hosts: Hosts;
  readonly #connections: Connections;
  readonly #running = new Set<AbortController>();

  constructor(options: WebOptions, context: Context, network: Network) {
    this.#options = options;
    this.#hosts = new Hosts(context);
    this.#connections = new Connections(network);
  }

  async get(start: Address, visit: Visit): Promise<Reply> {
    let [at, home] = [start, start];
    for (let redirects = 0; redirects <= limits.redirects; redirects++) {
      const { status, header, bytes } = await this.#exchange(at, visit);
      const publicOnly = at.publicOnly || this.#connections.isPublic(at.url);
      if (!isRedirect(status)) return { from: { url: at.url, publicOnly }, home, header, bytes };
      const target = webUrl(decodeHeaderBytes(header("location")), at.url);
      if (!target) throw new SourceError("refused", `${shown(at.url)} redirects, but not to an http or https URL.`);
      const next = { url: withoutLogin(target), publicOnly };
      if (home === at && PERMANENT.has(status)) home = next;
      at = next;
    }
    const loop = `${shown(start.url)} redirects in a loop, or more than ${limits.redirects} times.`;
    throw new SourceError("refused", loop);
  }

  async close(): Promise<void> {
    for (const request of this.#running) request.abort();
    this.#connections.close();
  }

  /** One request, in its host's turn. The time for it starts when the turn comes. */
  async #exchange(at: Address, visit: Visit): Promise<Exchange> {
    visit.signal.throwIfAborted();
    const request = new AbortController();
    const abort = (): void => request.abort();
    // One signal may stand for the syncs of many feeds.
    setMaxListeners(0, visit.signal);
    visit.signal.addEventListener("abort", abort);
    this.#running.add(request);
    let deadline: NodeJS.Timeout | undefined;
    try {
      return await this.#hosts.inTurn(new URL(at.url).host, request.signal, () => {
        const { timeout } = this.#options;
        const late = new Error(`it timed out after ${timeout / 1000} s. Raise "timeout" if the site is only slow`);
        deadline = setTimeout(() => request.abort(late), timeout);
        return this.#ask(at, visit, request.signal, () => deadline?.refresh());
      });
    } catch (error) {
      visit.signal.throwIfAborted();
      throw failureAt(at.url, request.signal.aborted ? request.signal.reason : error);
    } finally {
      clearTimeout(deadline);
      visit.signal.removeEventListener("abort", abort);
      this.#running.delete(request);
    }
  }

  async #ask(at: Address, visit: Visit, signal: AbortSignal, onProgress: () => void): Promise<Exchange> {
    const { etag, modified } = visit.validators?.url === at.url ? visit.validators : {};
    const login = loginFor(at.url, visit.given);
    const sent = {
      accept: ACCEPT,
      "accept-encoding": "gzip, deflate, br",
      "user-agent": this.#options.userAgent,
      ...(etag && { "if-none-match": etag }),
      ...(modified && { "if-modified-since": modified }),
      ...(login && { authorization: `Basic ${Buffer.from(login).toString("base64")}` }),
    };
    const body = await this.#connections.get(at, sent, signal);
    const { statusCode: status = 0, headersDistinct: headers } = body;
    const header = (name: string): string => {
      const values = headers[name] ?? [];
      return (/^(cache-control|content-encoding)$/.test(name) ? values.join() : (values[0] ?? "")).trim();
    };
    if (status >= 200 && status < 300) {
      const sentBytes = await collect(body, onProgress);
      // A body without a length seems complete when we cut it off ourselves.
      signal.throwIfAborted();
      return { status, header, bytes: await decompress(sentBytes, header("content-encoding")) };
    }
    body.on("error", () => {}).destroy();
    if (isRedirect(status) || (status === 304 && (etag || modified))) return { status, header, bytes: undefined };
    const isBusy = status === 429 || status === 503;
    const retryAt = isBusy ? this.#hosts.pause(new URL(at.url).host, header("retry-after"), header("date")) : undefined;
    throw refusalAt(at.url, status, login !== undefined, retryAt);
  }
}

function isRedirect(status: number): boolean {
  return PERMANENT.has(status) || TEMPORARY.has(status);
}

/** The login goes only to the origin that it was given for, or to the same host over https. */
export function sharesLogin(url: string, given: string): boolean {
  const [target, home] = [new URL(url), new URL(given)];
  return target.origin === home.origin || (target.protocol === "https:" && target.host === home.host);
}

function loginFor(url: string, given: string): string | undefined {
  const { username, password } = new URL(given);
  return (username || password) && sharesLogin(url, given) ? `${unescape(username)}:${unescape(password)}` : undefined;
}
