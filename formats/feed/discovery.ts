import { limits } from "../limits.ts";
import { attributesOf, isTag, tokensOf } from "./markup.ts";
import { feedUrl, webUrl } from "./urls.ts";

const FEED_TYPE = /^(application\/(x\.)?(rss\+xml|atom\+xml|rdf\+xml|feed\+json|json|xml)|text\/xml)\b/i;
const FEED_PATH = /(\.(rss|atom|rdf|xml|json)|\/(feeds?|rss2?|atom)\/?)$/i;
const USUAL_PATHS = ["feed", "feed.xml", "rss", "rss.xml", "atom.xml", "index.xml", "feed.json"];

/** The feeds that a page announces with `<link>`, the likeliest first. */
export function announcedFeeds(page: string, url: string): string[] {
  let base = url;
  const ranks = new Map<string, number>();
  for (const token of tokensOf(page)) {
    if (!isTag(token) || (token.name !== "link" && token.name !== "base")) continue;
    const { href = "", rel = "", type = "", title = "" } = Object.fromEntries(attributesOf(token));
    const target = /^feed:/i.test(href) ? feedUrl(href) : webUrl(href, base);
    if (token.name === "base") base = target ?? base;
    const announces = /\bfeed\b/i.test(rel) || (/\balternate\b/i.test(rel) && FEED_TYPE.test(type.trim()));
    if (!target || !announces || ranks.has(target)) continue;
    // Plain JSON and XML are as often an API.
    ranks.set(target, (/\/(json|xml)/i.test(type) ? 2 : 0) + (/\bcomments\b/i.test(`${title} ${href}`) ? 1 : 0));
  }
  return [...ranks]
    .sort((a, b) => a[1] - b[1])
    .slice(0, limits.pageFeedLinks)
    .map(([target]) => target);
}

/**
 * Where sites tend to keep a feed: under the page, then at the root. None for an address that looks like a feed's,
 * since a page there is an outage, and a guess would find some other feed.
 */
export function usualFeeds(url: string): string[] {
  const { origin, pathname } = new URL(url);
  if (FEED_PATH.test(pathname)) return [];
  const folder = pathname.replace(/\/[^/.]*\.[^/]*$|\/$/, "");
  return [...new Set([folder, ""])].flatMap((start) => USUAL_PATHS.map((path) => `${origin}${start}/${path}`));
}
