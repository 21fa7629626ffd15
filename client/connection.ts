import type { Problem } from "../api/schemas.ts";
import { follow, type EventOptions } from "./events.ts";

export type Query = Record<string, string | number | boolean | string[] | undefined>;

/** As much of `fetch` as the client uses. */
export type Fetch = (
  url: string,
  request: { method: string; headers: Record<string, string>; body?: string | Uint8Array },
) => Promise<{ status: number; arrayBuffer(): Promise<ArrayBufferLike> }>;

/** The daemon refused a request. The message is the problem's `detail`. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }
}

export const groupPath = (id: string): string => `/groups/${encodeURIComponent(id)}`;

/** Requests to one daemon. */
export class Connection {
  readonly url: string;
  readonly #token: string;
  readonly #fetch: Fetch;

  constructor(options: { url: string; token: string; fetch?: Fetch }) {
    this.url = options.url.replace(/\/$/, "");
    this.#token = options.token;
    this.#fetch = options.fetch ?? ((url, request) => fetch(url, request as RequestInit));
  }

  events(options: EventOptions): ReturnType<typeof follow> {
    // A socket does not tell why it was refused, and a wrong token must not be tried for ever.
    const check = (): Promise<void> =>
      this.bytes("GET", "/status?groups=false").then(
        () => {},
        (error: unknown) => {
          if (error instanceof ApiError && (error.status === 401 || error.status === 403)) throw error;
        },
      );
    return follow(this.url, this.#token, check, options);
  }

  /** Asks for a page only when the one before is used up. `limit` is the size of a page. */
  async *pages<Key extends string, Item>(path: string, key: Key, query: Query): AsyncGenerator<Item> {
    let cursor: string | undefined;
    do {
      const page = await this.json<Record<Key, Item[]> & { next: string | null }>(
        "GET",
        withQuery(path, { ...query, cursor }),
      );
      yield* page[key];
      cursor = page.next ?? undefined;
    } while (cursor !== undefined);
  }

  async json<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    return JSON.parse(new TextDecoder().decode(await this.bytes(method, path, body))) as Reply;
  }

  async bytes(method: string, path: string, body?: object): Promise<Uint8Array> {
    const response = await this.#fetch(`${this.url}/v1${path}`, {
      method,
      headers: { authorization: `Bearer ${this.#token}` },
      body: body instanceof Uint8Array ? body : body && JSON.stringify(body),
    });
    const bytes = new Uint8Array(await response.arrayBuffer());
    if (response.status >= 300)
      throw new ApiError(response.status, detailOf(bytes) ?? `${this.url} answered ${response.status}`);
    return bytes;
  }
}

export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([key, value]): [string, string][] =>
    [value ?? []].flat().map((each) => [key, String(each)]),
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

function detailOf(bytes: Uint8Array): string | undefined {
  try {
    return (JSON.parse(new TextDecoder().decode(bytes)) as Partial<Problem>).detail;
  } catch {
    return undefined;
  }
}
