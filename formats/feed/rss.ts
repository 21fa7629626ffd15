import { parseRssFeed, type RssFeed } from "feedsmith";
import { parseAuthor } from "../address.ts";
import { alternateLink, enclosureLinks } from "./atom.ts";
import type { Entry } from "./feed.ts";
import { authorOf, descriptionOf, enclosuresOf, firstDate, guessBody, permalink, recordingsOf } from "./fields.ts";
import { looseWordsOf } from "./html.ts";
import { ordinaryRss } from "./ordinary.ts";
import type { Dialect } from "./pieces.ts";
import type { Piece } from "./split.ts";
import { webUrl } from "./urls.ts";

type Channel = RssFeed.Feed<string>;
type Item = RssFeed.Item<string>;

export const rss: Dialect<Channel, Item> = {
  parse(namespaces, head, entries) {
    // The attributes keep feedsmith from dropping what is empty.
    const items = entries.map((xml) => `<item xml:id="_">${xml}</item>`).join("");
    const channel = parseRssFeed(
      `<rss version="2.0" xml:id="_"${namespaces}><channel xml:id="_">${head}${items}</channel></rss>`,
    );
    return { head: channel, items: channel.items ?? [] };
  },
  ordinary: ordinaryRss,
  describe: (channel, piece, url) => ({
    title: looseWordsOf(channel.title ?? channel.dc?.titles?.[0]),
    description: looseWordsOf(channel.description),
    site: webUrl(channel.link ?? alternateLink(channel.atom?.links), piece.base ?? url),
    author: creatorOf(channel) ?? authorOf([{ name: channel.itunes?.author }]),
    freshFor: channel.ttl && channel.ttl > 0 ? channel.ttl * 60_000 : undefined,
  }),
  entry,
};

function entry(item: Item, piece: Piece, url: string, site: string | undefined): Entry {
  // A feed that another host serves, as FeedBurner does, means its site's paths.
  const base = piece.base ?? (site && new URL(site).host !== new URL(url).host ? site : url);
  const id = item.guid?.value ?? item.atom?.id ?? piece.about ?? "";
  const writtenLink =
    item.link ?? alternateLink(item.atom?.links) ?? (item.guid?.isPermaLink === false ? "" : (permalink(id) ?? ""));
  const link = webUrl(writtenLink, piece.fields.get("link")?.base ?? base);
  const full = item.content?.encoded ?? item.atom?.content?.value;
  const summary =
    item.description ??
    item.atom?.summary?.value ??
    item.dc?.descriptions?.[0] ??
    item.itunes?.summary ??
    descriptionOf(item.media);
  const bodyBase = piece.fields.get(full ? "content:encoded" : "description")?.base ?? piece.base ?? link ?? base;
  const enclosures = [...(item.enclosures ?? []), ...enclosureLinks(item.atom?.links)];
  return {
    id,
    title: looseWordsOf(item.title ?? item.dc?.titles?.[0] ?? item.itunes?.title ?? item.media?.title?.value),
    writtenLink,
    link,
    date: firstDate(item.pubDate, item.dc?.dates?.[0], item.atom?.published, item.atom?.updated),
    author: writerOf(item),
    categories: [...(item.categories ?? []).map(({ name }) => name), ...(item.dc?.subjects ?? [])].map(looseWordsOf),
    body: guessBody(full ?? summary, bodyBase),
    enclosures: enclosuresOf(enclosures.length > 0 ? enclosures : recordingsOf(item.media), base),
  };
}

/** `<author>` is meant for an address, so the name is often in another element. */
function writerOf(item: Item): Entry["author"] {
  if (!item.authors && !item.dc?.creators && !item.atom?.authors && !item.itunes?.author) return undefined;
  const authors = [
    authorOf(item.authors),
    creatorOf(item),
    authorOf(item.atom?.authors),
    authorOf([{ name: item.itunes?.author }]),
  ];
  const name = authors.find((author) => author?.name)?.name;
  return authorOf([{ name, email: authors.find((author) => author?.address)?.address }]);
}

function creatorOf({ dc }: Channel | Item): Entry["author"] {
  return authorOf(
    dc?.creators?.map((creator) => {
      const { name, address } = /\w@\w/.test(creator) ? parseAuthor(creator) : { name: creator, address: "" };
      return { name, email: address };
    }),
  );
}
