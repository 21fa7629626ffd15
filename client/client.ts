import type {
  Article,
  Fetched,
  Group,
  Imported,
  Overview,
  Problem,
  Seq,
  Status,
  Synced,
  Thread,
} from "../api/schemas.ts";

export type { Article, Group, Imported, Overview, Status, Synced, Thread };

export type Query = Record<string, string | number | boolean | undefined>;

export interface GroupSettings {
  level?: number;
  topic?: string | null;
  parameters?: Record<string, unknown>;
}

export interface MarkChange {
  articles: string;
  add?: string[];
  remove?: string[];
  threads?: boolean;
}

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

const groupPath = (id: string): string => `/groups/${encodeURIComponent(id)}`;

export class Client {
  readonly #url: string;
  readonly #token: string;
  readonly #fetch: Fetch;

  constructor(options: { url: string; token: string; fetch?: Fetch }) {
    this.#url = options.url.replace(/\/$/, "");
    this.#token = options.token;
    this.#fetch = options.fetch ?? ((url, request) => fetch(url, request));
  }

  status(): Promise<Status> {
    return this.#json("GET", "/status");
  }

  /** Resolves once all that the sources hold is stored. */
  sync(scope: { server?: string; group?: string } = {}): Promise<Synced> {
    return this.#json("POST", "/sync", { ...scope, wait: true });
  }

  reloadConfig(): Promise<Status> {
    return this.#json("POST", "/config/reload");
  }

  groups(query: Query = {}): AsyncGenerator<Group> {
    return this.#pages("/groups", "groups", query);
  }

  group(id: string, query: Query = {}): Promise<Group> {
    return this.#json("GET", withQuery(groupPath(id), query));
  }

  changeGroup(id: string, settings: GroupSettings): Promise<Group> {
    return this.#json("PATCH", groupPath(id), settings);
  }

  async removeGroup(id: string, query: { purge?: boolean } = {}): Promise<void> {
    await this.#bytes("DELETE", withQuery(groupPath(id), query));
  }

  addFeed(feed: { url: string; name?: string } & GroupSettings): Promise<Group> {
    return this.#json("POST", "/feeds", feed);
  }

  importOpml(file: Uint8Array, query: { server?: string; topic?: string } = {}): Promise<Imported> {
    return this.#json("POST", withQuery("/opml", query), file);
  }

  exportOpml(): Promise<Uint8Array> {
    return this.#bytes("GET", "/opml");
  }

  articles(group: string, query: Query = {}): AsyncGenerator<Overview> {
    return this.#pages(`${groupPath(group)}/articles`, "articles", query);
  }

  threads(group: string, query: Query = {}): AsyncGenerator<Thread> {
    return this.#pages(`${groupPath(group)}/threads`, "threads", query);
  }

  article(group: string, number: number): Promise<Article> {
    return this.#json("GET", `${groupPath(group)}/articles/${number}`);
  }

  raw(group: string, number: number): Promise<Uint8Array> {
    return this.#bytes("GET", `${groupPath(group)}/articles/${number}/raw`);
  }

  /** `position` counts from 1. */
  attachment(group: string, number: number, position: number): Promise<Uint8Array> {
    return this.#bytes("GET", `${groupPath(group)}/articles/${number}/attachments/${position}`);
  }

  fetchOlder(group: string, count?: number): Promise<Fetched> {
    return this.#json("POST", `${groupPath(group)}/older`, { count });
  }

  mark(group: string, change: MarkChange): Promise<Seq> {
    return this.#json("POST", `${groupPath(group)}/marks`, change);
  }

  catchUp(group: string, options: { through?: number; all?: boolean } = {}): Promise<Seq> {
    return this.#json("POST", `${groupPath(group)}/catchup`, options);
  }

  undo(): Promise<Seq> {
    return this.#json("POST", "/undo");
  }

  /** Asks for a page only when the one before is used up. `limit` is the size of a page. */
  async *#pages<Key extends string, Item>(path: string, key: Key, query: Query): AsyncGenerator<Item> {
    let cursor: string | undefined;
    do {
      const page = await this.#json<Record<Key, Item[]> & { next: string | null }>(
        "GET",
        withQuery(path, { ...query, cursor }),
      );
      yield* page[key];
      cursor = page.next ?? undefined;
    } while (cursor !== undefined);
  }

  async #json<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    return JSON.parse(new TextDecoder().decode(await this.#bytes(method, path, body))) as Reply;
  }

  async #bytes(method: string, path: string, body?: object): Promise<Uint8Array> {
    const response = await this.#fetch(`${this.#url}/v1${path}`, {
      method,
      headers: { authorization: `Bearer ${this.#token}` },
      body: body instanceof Uint8Array ? body : body && JSON.stringify(body),
    });
    const bytes = new Uint8Array(await response.arrayBuffer());
    if (response.status >= 300)
      throw new ApiError(response.status, detailOf(bytes) ?? `${this.#url} answered ${response.status}`);
    return bytes;
  }
}

function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([key, value]): [string, string][] =>
    value === undefined ? [] : [[key, String(value)]],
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
