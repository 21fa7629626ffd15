import type { Mailbox } from "../address.ts";

/** A feed of any format. All text is plain, on one line, and empty where the feed has none. */
export interface Feed {
  title: string;
  description: string;
  site: string | undefined;
  /** Stands for an entry that names no author. */
  author: Mailbox | undefined;
  /** RSS's `ttl`, in milliseconds. */
  freshFor: number | undefined;
  /** In the feed's own order. */
  entries: Entry[];
  /** A sentence for each entry that could not be read. */
  problems: string[];
}

export interface Entry {
  id: string;
  title: string;
  /** As the feed wrote it, so that it is the same after the feed has moved. */
  writtenLink: string;
  /** Absolute, and http or https. */
  link: string | undefined;
  date: number | null;
  author: Mailbox | undefined;
  categories: string[];
  body: Body;
  enclosures: Enclosure[];
}

export interface Body {
  type: "html" | "plain";
  text: string;
  /** What relative URLs in the HTML start from. */
  base: string;
}

export interface Enclosure {
  url: string;
  type: string | undefined;
  bytes: number | undefined;
}
