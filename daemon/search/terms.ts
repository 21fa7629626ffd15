import type { Reader } from "../../backends/backend.ts";
import type { Range } from "../../formats/ranges.ts";

// What the main thread and the workers say to each other.

export interface Files {
  store: string;
  index: string;
  /** Grows when the index is replaced, which tells a worker to open it again. */
  epoch: number;
}

/** How far the index has followed the store: the last change, article and holding that it took in. */
export interface Position {
  seq: number;
  article: number;
  holding: number;
}

/** One transaction on the index. Doing it twice is safe. */
export interface Update {
  /** To index, or index anew. `raw` comes from a local source; it is null if that could not be read. */
  articles: { id: number; raw?: Uint8Array | null }[];
  /** More of them, which the worker reads from their source. */
  toRead?: { reader: Reader; ids: number[] }[];
  /** `groupId` is null if the group has gone or has another name. */
  removed: { groupId: number | null; numbers: Range }[];
  /** Where the index stands afterwards, if this ends a step. */
  position?: Position;
}

export interface Updated {
  /** The index may now hold articles that are gone. */
  strays: boolean;
  /** Some local message could not be read. */
  unreadable: boolean;
}

export const SORTS = ["-date", "date", "-score", "score", "relevance"] as const;
export type Sort = (typeof SORTS)[number];

/** An article's place in a sorted result. */
export type Rank = [key: number, id: number];

export interface Page {
  sort: Sort;
  after: Rank | undefined;
  limit: number;
}

/** The articles that enter and leave a saved search, by id. */
export interface Turnover {
  entering: number[];
  leaving: number[];
  cursor: string;
}
