import { asBuffer } from "./charset.ts";
import { excerpt, FormatError } from "./errors.ts";
import { charsetOf, decodeDocument } from "./feed/encoding.ts";
import { attributesOf, escapeMarkup, isTag, oneLine, tokensOf, type Tag } from "./feed/markup.ts";
import { feedUrl, holdsSecrets, webUrl, withoutSecrets } from "./feed/urls.ts";
import { limits, printBytes } from "./limits.ts";
import { decodeSavedFile, lineInDoubt } from "./saved-file.ts";

export interface OpmlFeed {
  url: string;
  /** The feed's host, where the file gives no title. */
  title: string;
  site?: string;
  /** The titles of the outlines around it, outermost first. */
  topic: string[];
}

/** The feeds of a subscription list, each URL once. An outline that cannot be used costs only itself. */
export function parseOpml(bytes: Uint8Array): { feeds: OpmlFeed[]; problems: string[] } {
  if (bytes.length > limits.opmlBytes) {
    throw new FormatError(`The OPML file is larger than ${printBytes(limits.opmlBytes)}. Split it in several.`);
  }
  const feeds = new Map<string, OpmlFeed>();
  const problems: string[] = [];
  const topic: string[] = [];
  /** For each open outline, how long `topic` was before it. */
  const depths: number[] = [];
  let [started, ended] = [false, false];

  for (const token of tokensOf(decodeDocument(bytes))) {
    if (!isTag(token)) {
      if (token.kind === "text" && /<outline\b/i.test(token.raw)) problems.push("An outline's tag is broken.");
    } else if (!started) {
      if (token.name !== "opml") break;
      [started, ended] = [true, token.kind === "empty"];
    } else if (token.name === "opml") {
      ended = token.kind === "close";
    } else if (token.name === "outline" && token.kind === "close") {
      topic.length = depths.pop() ?? 0;
    } else if (token.name === "outline") {
      const { title, address, site, isFeed } = readOutline(token);
      const url = feedUrl(address);
      if (url && !feeds.has(url)) {
        feeds.set(url, { url, title: title || new URL(url).host, ...(site && { site }), topic: [...topic] });
      } else if (!url && (address || (isFeed && token.kind === "empty"))) {
        problems.push(`The outline ${excerpt(title)} has no http or https address in xmlUrl.`);
      }
      if (token.kind === "empty") continue;
      depths.push(topic.length);
      if (title && !address && topic.length < limits.topicDepth) topic.push(title);
    }
  }
  if (!started) {
    const start = excerpt(decodeSavedFile(bytes.subarray(0, 200)).trim());
    throw new FormatError(`This is not OPML: it starts with ${start}, not <opml>. Export the list as OPML.`);
  }
  const line = charsetOf(asBuffer(bytes)) ? undefined : lineInDoubt(bytes);
  if (line)
    problems.push(
      `Line ${line} is not UTF-8, and does not look like Latin-1, so titles may be garbled. Save the file as UTF-8.`,
    );
  if (!ended) problems.push("The file is cut off before </opml>, so feeds may be missing.");
  return { feeds: [...feeds.values()], problems };
}

function readOutline(tag: Tag): { title: string; address: string; site: string | undefined; isFeed: boolean } {
  const attributes = attributesOf(tag);
  const value = (name: string): string => oneLine(attributes.get(name) ?? "");
  const isFeed = /^(rss|atom)$/i.test(value("type"));
  // `text` is the name that the user sees and edits, `title` the feed's own.
  const title = value("text") || value("title");
  return {
    // Readers name a feed that they never fetched by its URL.
    title: webUrl(title) && holdsSecrets(title) ? withoutSecrets(title) : title,
    address: value("xmlurl") || (isFeed ? value("url") : ""),
    site: webUrl(value("htmlurl")),
    isFeed,
  };
}

export function printOpml(feeds: readonly OpmlFeed[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<opml version="2.0">',
    "  <head><title>tidings subscriptions</title></head>",
    "  <body>",
    ...printOutlines(feeds, 0),
    "  </body>",
    "</opml>\n",
  ].join("\n");
}

function printOutlines(feeds: readonly OpmlFeed[], depth: number): string[] {
  const indent = "  ".repeat(depth + 2);
  const quoted = (text: string): string => `"${escapeMarkup(oneLine(text))}"`;
  const named = (title: string): string => `${indent}<outline text=${quoted(title)} title=${quoted(title)}`;
  const lines: string[] = [];
  const topics = new Map<string, OpmlFeed[]>();
  for (const feed of feeds) {
    const topic = feed.topic[depth];
    if (topic === undefined) {
      const site = feed.site ? ` htmlUrl=${quoted(feed.site)}` : "";
      lines.push(`${named(feed.title)} type="rss" xmlUrl=${quoted(feed.url)}${site}/>`);
    } else if (topics.has(topic)) topics.get(topic)?.push(feed);
    else topics.set(topic, [feed]);
  }
  return lines.concat(
    [...topics].flatMap(([topic, inner]) => [
      `${named(topic)}>`,
      ...printOutlines(inner, depth + 1),
      `${indent}</outline>`,
    ]),
  );
}
