import type { Range } from "../ranges.ts";

/** The name of the server whose groups have no prefix. No newsrc says which server that is. */
export const NATIVE = "native";

/** What a newsrc holds, as plain data. */
export interface GnusState {
  /** A plain .newsrc has only read ranges, and whether a group is subscribed. */
  kind: "eld" | "plain";
  servers: GnusServer[];
  /** Each before those below it. Gnus's root topic is left out. */
  topics: GnusTopic[];
  omissions: Omission[];
}

export interface GnusServer {
  /** The prefix of its groups, as in `nnml` or `nntp+news.example.org`; or `native`. */
  id: string;
  /** Null for a native server that gives no sign of its kind. */
  backend: string | null;
  name: string;
  /** The method's variables that have a text or a number for a value. */
  variables: Record<string, string>;
  groups: GnusGroup[];
  zombies: string[];
  killed: string[];
}

export interface GnusGroup {
  /** Without the server's prefix. */
  name: string;
  level: number;
  /** By Gnus's names for them, with `read` among them. */
  marks: Record<string, Range>;
  scores: [article: number, score: number][];
  /** The names of its topics from the top down. */
  topic: string[];
  parameters: GnusParameters;
}

export interface GnusTopic {
  path: string[];
  parameters: GnusParameters;
}

/** As tidings names them. `expiry-target` still has Gnus's name for the group, or null where it was code. */
export type GnusParameters = Record<string, unknown>;

/** Something that is not carried over. */
export interface Omission {
  where: string;
  why: string;
}

export const gnusName = (server: GnusServer, group: string): string =>
  server.id === NATIVE ? group : `${server.id}:${group}`;
