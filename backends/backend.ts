import type { z } from "zod";
import type { Overview } from "../formats/overview.ts";
import type { SourceError } from "./source-error.ts";

export type { Overview };

/** A select method: the default export of a back end's module. */
export interface BackendType<Options = unknown> {
  /** The source is across a network, so the daemon keeps the bodies that it fetches. */
  remote: boolean;
  /** Its groups are made from `Context.library`, so it is synced after the others, whenever they change. */
  virtual?: boolean;
  /** Its groups change at rates of their own, as feeds do, so quiet ones are polled less often. */
  paced?: boolean;
  /** It takes news articles, through `post`. */
  posts?: boolean;
  /** What a client can give to add a group. */
  definedBy?: DefinedBy[];
  /** The schema of the server's own keys in the configuration. Make it strict, so that a misspelt key is an error. */
  options(tools: OptionTools): z.ZodType<Options>;
  /** Must not touch the source: the daemon starts without waiting for any. */
  open(options: Options, context: Context): Backend;
}

/** A feed's URL, a regexp over group ids, or a search. */
export type DefinedBy = "url" | "regexp" | "query";

export interface OptionTools {
  z: typeof z;
  /** A file or folder. It comes out absolute, with `~` and the configuration's folder applied. */
  path: z.ZodType<string, string>;
  /** A time such as `30s`, `10m` or `2h`. It comes out in milliseconds. */
  duration: z.ZodType<number, string>;
}

/**
 * One server. The daemon runs one `changes` or `older` at a time for a group, but works on several groups at once,
 * and asks for articles at any time. A failure is a `SourceError`.
 */
export interface Backend {
  /** Every group that the source has. */
  groups(signal: AbortSignal): Promise<GroupInfo[]>;
  /** What has changed since the batch that carried `cursor`; with null, what the group holds. */
  changes(group: string, cursor: string | null, signal: AbortSignal): AsyncIterable<Batch>;
  /** The message's own bytes. Not called for an article that came with `raw` or `origin`. */
  article(group: string, article: ArticleRef, signal: AbortSignal): Promise<Uint8Array>;
  close(): Promise<void>;

  /** Many messages at once, in any order, for background work. It must not hold up `article`. */
  articles?(group: string, articles: ArticleRef[], signal: AbortSignal): AsyncIterable<Fetched>;
  /** In a local source, lets the worker that indexes messages read them by itself, which spares copying each twice. */
  reader?(group: string, signal: AbortSignal): Promise<Reader>;
  /**
   * Changes marks at the source, leaving all other marks there alone and passing over those that it cannot hold.
   * Gives the marks that the articles have afterwards; one that is gone is left out. Never runs during `changes`.
   */
  setMarks?(group: string, changes: MarkOrder[], signal: AbortSignal): Promise<Marked[]>;
  /** Up to `count` articles from before those that `changes` gave. */
  older?(group: string, cursor: string | null, count: number, signal: AbortSignal): AsyncIterable<Batch>;
  /** Looks for a message that was never listed, such as a missing parent. Null when the source does not have it. */
  find?(group: string, messageId: string, signal: AbortSignal): Promise<Found | null>;
  /** Checks what a client gave for a new group, as `definedBy` says. The daemon keeps the result in `defined()`. */
  define?(source: string, signal: AbortSignal, kind: DefinedBy): Promise<Definition>;
  /** Calls `changed` when the source may have changed, naming the group if it is known, until `close`. */
  watch?(changed: (group?: string) => void): void;
  /**
   * Posts an article, once. It calls `committing` just before the step after which the server may have it. After that,
   * only a `refused` error means that the server does not.
   */
  post?(message: Uint8Array, committing: () => void, signal: AbortSignal): Promise<void>;
  /** Whether a post that was cut off arrived. Undefined when the source cannot tell. */
  wasPosted?(messageId: string, groups: string[], signal: AbortSignal): Promise<boolean | undefined>;
  /** In a store that can be written to. */
  writer?: Writer;
}

/**
 * Each call resolves only once its work would survive a power cut, and a crash in the middle leaves every message
 * whole or absent. `changes` tells of the result afterwards, and never runs on the same group meanwhile.
 */
export interface Writer {
  /** Adds messages to a group that exists, in this order. If it fails, some may have been added. */
  accept(group: string, messages: Incoming[], signal: AbortSignal): Promise<void>;
  /** Puts another message in an article's place. The old one goes only once the new one is safe. */
  replace(group: string, article: ArticleRef, message: Incoming, signal: AbortSignal): Promise<void>;
  /** Removes exactly these messages, never another that has taken a place. One that is gone already is no error. */
  remove(group: string, articles: ArticleRef[], signal: AbortSignal): Promise<void>;
  /** Where the source can move messages by itself, marks and all. Those that are gone already are no error. */
  move?(group: string, articles: ArticleRef[], target: string, signal: AbortSignal): Promise<void>;
  /** Where a group's messages are. Groups of any servers that give the same text are one group under two names. */
  placeOf?(group: string, signal: AbortSignal): Promise<string | undefined>;
  /** Afterwards `groups` lists it. That it exists is no error; a name that the store cannot hold is refused. */
  createGroup(name: string, signal: AbortSignal): Promise<void>;
  /** Refuses a name in use. The group's cursor must still be accepted, if only to start a listing. */
  renameGroup(name: string, target: string, signal: AbortSignal): Promise<void>;
  /** Removes the group and its messages, but not groups below it. */
  deleteGroup(name: string, signal: AbortSignal): Promise<void>;
}

export interface Incoming {
  raw: Uint8Array;
  /** For a store that holds marks. */
  marks: string[];
}

/** What a mail folder is for (RFC 6154). */
export type Role = "inbox" | "sent" | "drafts" | "archive" | "junk" | "trash" | "all" | "flagged";

export interface GroupInfo {
  name: string;
  role?: Role;
  title?: string;
  description?: string;
  /** About how many articles the source holds. */
  estimate?: number;
  /** False for a group that is listed, but not fetched until the user subscribes. */
  subscribe?: boolean;
  /** The feed's present URL, or the regexp or query, of a back end that has `definedBy`. */
  source?: string;
}

/** One step of a sync. The daemon stores it whole, with its cursor, before it counts. */
export interface Batch {
  /** Opaque to the daemon. Given back to `changes`, it yields only what comes after this batch. */
  cursor: string;
  /** New articles in order of arrival, and known ones that were edited or moved. At most about a thousand. */
  articles?: SourceArticle[];
  /** Keys of articles that were removed from the source. */
  gone?: string[];
  /** The `gone` articles only lost a label, as on Gmail: the source has not destroyed them. */
  archived?: boolean;
  /** Keys of articles that the source dropped by itself. The daemon keeps those that the user wants kept. */
  expired?: string[];
  /**
   * The source was rewritten, so all that it holds is listed again, from this batch to the one with `endsListing`.
   * An article under a new key takes over the number and marks of the one with its Message-ID, subject and date.
   * Articles that were not listed are gone at the end. The cursor must resume a listing that was cut off.
   */
  startsListing?: boolean;
  endsListing?: boolean;
  /** With `startsListing`: the source's numbers have a new meaning, so new articles go after all known ones. */
  renumbered?: boolean;
  /** Known articles whose marks may have changed, in a back end that has `setMarks`. */
  marked?: Marked[];
  /** Ids of groups that a virtual group no longer draws on. */
  detached?: string[];
  /** Single articles that it no longer draws on. */
  withdrawn?: { group: string; number: number }[];
  /** Items that could not be read, each with its cause. They show as the group's error. */
  problems?: string[];
  /** What reading the group told about it. */
  about?: { title?: string; description?: string; site?: string; source?: string };
  /** How long the source says that it will not change, in milliseconds. */
  freshFor?: number;
  /** About how many articles are still to come in this sync. */
  remaining?: number;
}

export interface SourceArticle {
  /** What tells this article from all others in its group, for good. A Message-ID is not enough. */
  key: string;
  /** The source's own number, where it has one. */
  number?: number;
  /** Where the article is now, if the key does not say. Unlike the key it may change. */
  locator?: string;
  overview: Overview;
  /** A hash of its content. In a listing, it tells apart messages with one Message-ID, subject and date. */
  digest?: string;
  /** The message, when the source will forget it. The daemon keeps it for good. */
  raw?: Uint8Array;
  /** Articles of one server that share this value are one crosspost: read in one group, read in all. */
  crosspost?: string;
  /** The marks that the article has at the source. */
  marks?: string[];
  /** The article stands alone, as a feed entry does: it joins no thread by its subject. */
  standalone?: boolean;
  /** In a virtual group, the article that this one mirrors. Several may come under one key. */
  origin?: { group: string; number: number };
}

export interface ArticleRef {
  key: string;
  locator: string | null;
  messageId: string;
}

/** The module at this URL exports `openReader(place): ReadMessage`. */
export interface Reader {
  module: string;
  place: string;
}

/** Null for a message that is gone. `bytes` is the size in its overview. The result need only last until the next call. */
export type ReadMessage = (article: ArticleRef & { bytes?: number }) => Uint8Array | null;

/** An error here is that article's alone. */
export type Fetched = { key: string; raw: Uint8Array } | { key: string; error: SourceError };

export interface MarkOrder {
  article: ArticleRef;
  add: string[];
  remove: string[];
}

/** All the marks that an article has at its source. The daemon merges what changed there with what changed here. */
export interface Marked {
  key: string;
  marks: string[];
  locator?: string;
}

export interface Found {
  raw: Uint8Array;
  /** Its key and number, when the message belongs to the group that was asked. */
  place?: Pick<SourceArticle, "key" | "number" | "locator" | "crosspost">;
}

export interface Definition {
  /** What to keep: the feed's own URL when a site's was given. */
  source: string;
  title?: string;
}

/** What the daemon lends to a back end. */
export interface Context {
  /** The server's name in the configuration. */
  server: string;
  /** A private folder for files that can be made again, such as an index. It may not exist yet. */
  directory: string;
  /** Small things to remember over a restart that belong to no group's cursor. */
  notes: { get(key: string): string | undefined; set(key: string, value: string | undefined): void };
  /** The groups that clients added, each name with its source; only those of one kind, if it is given. */
  defined: (kind?: DefinedBy) => ReadonlyMap<string, string>;
  offload: Offload;
  library: Library;
  now: () => number;
  parseOverview: (message: Uint8Array) => Overview;
  SourceError: typeof SourceError;
}

/**
 * Gives a function that calls a module's exports in a worker thread. Arguments and results are cloned, so a Buffer
 * arrives as a Uint8Array; a `SourceError` or `FormatError` keeps its class. `urgent` is for work that a user waits for.
 * `brief` is for background calls that surely take only milliseconds: they queue in a worker, which so never runs dry.
 */
export type Offload = <Module>(
  module: URL,
  lane?: "background" | "brief" | "urgent",
) => <Name extends keyof Module & string>(
  name: Name,
  ...args: Module[Name] extends (...args: infer Args) => unknown ? Args : never
) => Promise<Module[Name] extends (...args: never[]) => infer Result ? Awaited<Result> : never>;

/** The articles that the daemon holds, for back ends that make groups out of other groups. */
export interface Library {
  /** The ids of the groups that can be drawn on: all but virtual, zombie and killed ones. */
  groups(): string[];
  /** A group's articles in order of arrival, from after the given `arrival`. */
  arrivals(group: string, after: number, limit: number): Arrival[];
  /** How one of this server's groups must change to hold what a query finds. Each step's cursor resumes after it. */
  search(group: string, query: string, cursor: string | null): AsyncIterable<SearchStep>;
}

export interface SearchStep {
  /** `part` is the id of the article's own group. */
  entering: (Arrival & { part: string })[];
  leaving: { part: string; number: number }[];
  cursor: string;
}

export interface Arrival {
  /** Grows with each article that is stored, and is never reused. */
  arrival: number;
  number: number;
  /** The same for copies of one message, whichever groups they are in. */
  fingerprint: string;
  overview: Overview;
  standalone: boolean;
}
