// Runs in a worker thread: the parsers are slow to load, and a feed can be large.
import { announcedFeeds } from "../../formats/feed/discovery.ts";
import { decodeDocument } from "../../formats/feed/encoding.ts";
import type { Entry, Feed } from "../../formats/feed/feed.ts";
import { digest, identify, type Identity } from "../../formats/feed/identity.ts";
import { printMessage } from "../../formats/feed/message.ts";
import { parseFeed } from "../../formats/feed/parse.ts";
import { withoutSecrets } from "../../formats/feed/urls.ts";
import { limits } from "../../formats/limits.ts";
import type { SourceArticle } from "../backend.ts";

export interface Document {
  bytes: Uint8Array;
  contentType: string;
  url: string;
}

export interface Past {
  /** The group's id, which sets its Message-IDs apart where the feed's own ids are as plain as `1`. */
  group: string;
  seen: string;
  unsent: number;
  /** The user has given another URL since. */
  isNewAddress: boolean;
}

export interface FeedReading extends Pick<Feed, "title" | "description" | "site" | "freshFor" | "problems"> {
  kind: "feed";
  /** The new and edited entries, oldest first. They are the last lines of `seen`. */
  articles: SourceArticle[];
  seen: string;
}

export type Reading = FeedReading | { kind: "page"; feeds: string[] };

interface Seen extends Identity {
  /** A digest of the message that was sent. */
  version: string;
}

/** Entries that left the feed stay in the cursor for a while, since feeds come back from caches and bad deploys. */
const DEPARTED_AT_LEAST = 100;
const PROBLEMS_SHOWN = 10;

/** Reads what a URL gave. Without a `past`, it makes no articles. */
export function read({ bytes, contentType, url }: Document, past?: Past): Reading {
  const text = decodeDocument(bytes, contentType);
  // A link such as "#note" would carry the feed's key into the article.
  const feed = parseFeed(text, withoutSecrets(url));
  if (!feed) return { kind: "page", feeds: announcedFeeds(text, url) };
  const unshown = feed.problems.length - PROBLEMS_SHOWN;
  return {
    kind: "feed",
    title: feed.title.slice(0, limits.nameChars),
    description: feed.description.slice(0, limits.headerChars),
    site: feed.site,
    freshFor: feed.freshFor,
    problems: [...feed.problems.slice(0, PROBLEMS_SHOWN), ...(unshown > 0 ? [`${unshown} more cannot be read.`] : [])],
    ...(past ? changesIn(feed, past, url) : { articles: [], seen: "" }),
  };
}

function changesIn(feed: Feed, past: Past, url: string): Pick<FeedReading, "articles" | "seen"> {
  const known = parseSeen(past);
  const departed = new Map(known.map((seen) => [seen.key, seen]));
  const author = feed.author ?? { name: feed.title || new URL(url).hostname, address: "" };
  const articles: SourceArticle[] = [];
  const [same, changed]: [string[], string[]] = [[], []];
  const present = identify(oldestFirst(feed.entries), feed.site, { known, isNewAddress: past.isNewAddress });
  for (const { entry, identity } of present) {
    const { key } = identity;
    const scope = /^(https?|tag|urn):/i.test(entry.id || entry.writtenLink) ? "" : past.group;
    const { raw, overview } = printMessage(entry, `<${digest(`${scope} ${key}`, 24)}@feed.tidings.invalid>`, author);
    const version = digest(raw);
    const isSame = departed.get(key)?.version === version;
    departed.delete(key);
    (isSame ? same : changed).push(printSeen(identity, version));
    if (!isSame) articles.push({ key, raw, overview: overview(), standalone: true });
  }
  // An empty feed is mostly a passing fault, so it forgets nothing.
  const room = feed.entries.length > 0 ? Math.max(DEPARTED_AT_LEAST, feed.entries.length) : Infinity;
  const kept = [...departed.values()].slice(-room).map((seen) => printSeen(seen, seen.version));
  return { articles, seen: [...kept, ...same, ...changed].join("\n") };
}

/** By date. Entries with the same date or none keep their place in the feed, which mostly runs from new to old. */
function oldestFirst(entries: readonly Entry[]): Entry[] {
  const dates = entries.flatMap(({ date }) => date ?? []);
  const runsForwards = (dates[0] ?? 0) < (dates.at(-1) ?? 0);
  let previous = -Number.MAX_VALUE;
  return (runsForwards ? entries : entries.toReversed())
    .map((entry) => ({ entry, date: (previous = entry.date ?? previous) }))
    .sort((a, b) => a.date - b.date)
    .map(({ entry }) => entry);
}

function printSeen({ key, name, link, title, date, body, isShared }: Identity, version: string): string {
  return [key, version, name, link, title, date, body, isShared ? "shared" : ""].join();
}

function parseSeen({ seen, unsent }: Past): Seen[] {
  return (seen ? seen.split("\n") : []).map((line, index, lines) => {
    const [key = "", version = "", name = "", link = "", title = "", date = "", body = "", shared] = line.split(",");
    const wasSent = index < lines.length - unsent;
    return { key, version: wasSent ? version : "", name, link, title, date, body, isShared: shared === "shared" };
  });
}
