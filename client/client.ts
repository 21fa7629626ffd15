import type {
  AgentState,
  Article,
  ExportedNewsrc,
  Fetched,
  GnusImport,
  Group,
  Imported,
  Listed,
  Message,
  Overview,
  Results,
  Seq,
  Status,
  Synced,
  Thread,
  Topic,
} from "../api/schemas.ts";
import { ApiError, Connection, groupPath, withQuery, type Fetch, type Query } from "./connection.ts";
import { Drafts } from "./drafts.ts";
import { Digests } from "./digests.ts";
import type { EventOptions, Frame } from "./events.ts";
import { Mail } from "./mail.ts";
import { Scores } from "./scores.ts";
import { Splitting } from "./splitting.ts";
import { Tokens } from "./tokens.ts";
import { Topics } from "./topics.ts";

export type { Draft, DraftChange, NewDraft, Sent } from "../api/draft-schemas.ts";
export { ApiError };
export type {
  EventOptions,
  Fetch,
  Frame,
  Topic,
  Query,
  Article,
  GnusImport,
  Group,
  Imported,
  Listed,
  Message,
  Overview,
  Results,
  Status,
  Synced,
  Thread,
};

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
  subjects?: boolean;
}

export class Client {
  readonly drafts: Drafts;
  readonly digests: Digests;
  readonly mail: Mail;
  readonly scores: Scores;
  readonly splitting: Splitting;
  readonly tokens: Tokens;
  readonly topics: Topics;
  readonly #daemon: Connection;

  constructor(options: { url: string; token: string; fetch?: Fetch }) {
    this.#daemon = new Connection(options);
    this.drafts = new Drafts(this.#daemon);
    this.digests = new Digests(this.#daemon);
    this.mail = new Mail(this.#daemon);
    this.tokens = new Tokens(this.#daemon);
    this.topics = new Topics(this.#daemon);
    this.scores = new Scores(this.#daemon);
    this.splitting = new Splitting(this.#daemon);
  }

  status(query: { groups?: boolean } = {}): Promise<Status> {
    return this.#daemon.json("GET", withQuery("/status", query));
  }

  /** Resolves once all that the sources hold is stored. */
  sync(scope: { server?: string; group?: string } = {}): Promise<Synced> {
    return this.#daemon.json("POST", "/sync", { ...scope, wait: true });
  }

  /** The changes as they happen. The stream reconnects by itself, and goes on where it was. */
  events(options: EventOptions = {}): AsyncGenerator<Frame | { type: "disconnected" }> {
    return this.#daemon.events(options);
  }

  agent(): Promise<AgentState> {
    return this.#daemon.json("GET", "/agent");
  }

  setUnplugged(unplugged: boolean): Promise<AgentState> {
    return this.#daemon.json("PATCH", "/agent", { unplugged });
  }

  reloadConfig(): Promise<Status> {
    return this.#daemon.json("POST", "/config/reload");
  }

  /** Has the daemon put in place what `tidings restore` has made ready. It is away for a moment. */
  reopen(): Promise<{ reopening: boolean }> {
    return this.#daemon.json("POST", "/storage/reopen");
  }

  groups(query: Query = {}): AsyncGenerator<Group> {
    return this.#daemon.pages("/groups", "groups", query);
  }

  group(id: string, query: Query = {}): Promise<Group> {
    return this.#daemon.json("GET", withQuery(groupPath(id), query));
  }

  changeGroup(id: string, settings: GroupSettings): Promise<Group> {
    return this.#daemon.json("PATCH", groupPath(id), settings);
  }

  async removeGroup(id: string, query: { purge?: boolean } = {}): Promise<void> {
    await this.#daemon.bytes("DELETE", withQuery(groupPath(id), query));
  }

  addFeed(feed: { url: string; name?: string } & GroupSettings): Promise<Group> {
    return this.#daemon.json("POST", "/feeds", feed);
  }

  importOpml(file: Uint8Array, query: { server?: string; topic?: string } = {}): Promise<Imported> {
    return this.#daemon.json("POST", withQuery("/opml", query), file);
  }

  exportOpml({ secrets = false } = {}): Promise<Uint8Array> {
    return secrets ? this.#daemon.bytes("POST", "/opml/secrets") : this.#daemon.bytes("GET", "/opml");
  }

  /** Each of `map` is as in `native=news`. */
  importNewsrc(
    file: Uint8Array,
    { map = [], dryRun = false, expire = false }: { map?: string[]; dryRun?: boolean; expire?: boolean } = {},
  ): Promise<GnusImport> {
    const pairs = map.map((pair) => `&map=${encodeURIComponent(pair)}`);
    return this.#daemon.json("POST", `/newsrc?dryRun=${dryRun}&expire=${expire}${pairs.join("")}`, file);
  }

  exportNewsrc(server?: string): Promise<ExportedNewsrc> {
    return this.#daemon.json("GET", withQuery("/newsrc", { server }));
  }

  articles(group: string, query: Query = {}): AsyncGenerator<Listed> {
    return this.#daemon.pages(`${groupPath(group)}/articles`, "articles", query);
  }

  threads(group: string, query: Query = {}): AsyncGenerator<Thread> {
    return this.#daemon.pages(`${groupPath(group)}/threads`, "threads", query);
  }

  /** One page. Give its `next` as `cursor` for the one after. */
  search(
    q: string,
    query: { sort?: string; snippets?: boolean; limit?: number; cursor?: string } = {},
  ): Promise<Results> {
    return this.#daemon.json("GET", withQuery("/search", { q, ...query }));
  }

  saveSearch(search: { name: string; query: string; server?: string } & GroupSettings): Promise<Group> {
    return this.#daemon.json("POST", "/searches", search);
  }

  article(group: string, number: number, query: Query = {}): Promise<Article> {
    return this.#daemon.json("GET", withQuery(`${groupPath(group)}/articles/${number}`, query));
  }

  neighbour(
    group: string,
    number: number,
    side: "next" | "previous",
    query: Query = {},
  ): Promise<{ article: Overview | null }> {
    return this.#daemon.json("GET", withQuery(`${groupPath(group)}/articles/${number}/${side}`, query));
  }

  raw(group: string, number: number): Promise<Uint8Array> {
    return this.#daemon.bytes("GET", `${groupPath(group)}/articles/${number}/raw`);
  }

  /** `position` counts from 1. */
  attachment(group: string, number: number, position: number): Promise<Uint8Array> {
    return this.#daemon.bytes("GET", `${groupPath(group)}/articles/${number}/attachments/${position}`);
  }

  fetchOlder(group: string, count?: number): Promise<Fetched> {
    return this.#daemon.json("POST", `${groupPath(group)}/older`, { count });
  }

  mark(group: string, change: MarkChange): Promise<Seq> {
    return this.#daemon.json("POST", `${groupPath(group)}/marks`, change);
  }

  catchUp(group: string, options: { through?: number; all?: boolean } = {}): Promise<Seq> {
    return this.#daemon.json("POST", `${groupPath(group)}/catchup`, options);
  }

  undo(): Promise<Seq> {
    return this.#daemon.json("POST", "/undo");
  }
}
