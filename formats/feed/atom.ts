import { parseAtomFeed, type AtomFeed } from "feedsmith";
import { decodeText } from "../charset.ts";
import type { Body, Entry } from "./feed.ts";
import {
  authorOf,
  descriptionOf,
  enclosuresOf,
  firstDate,
  guessBody,
  permalink,
  recordingsOf,
  type WrittenEnclosure,
} from "./fields.ts";
import { looksLikeHtml, looseWordsOf, wordsOf } from "./html.ts";
import { oneLine } from "./markup.ts";
import { ordinaryAtom } from "./ordinary.ts";
import type { Dialect } from "./pieces.ts";
import type { Piece } from "./split.ts";
import { webUrl } from "./urls.ts";

type Link = AtomFeed.Link<string>;
type Item = AtomFeed.Entry<string>;

export const atom: Dialect<AtomFeed.Feed<string>, Item> = {
  parse(namespaces, head, entries) {
    // The attributes keep feedsmith from dropping what is empty.
    const items = entries.map((xml) => `<entry xml:id="_">${xml}</entry>`).join("");
    const feed = parseAtomFeed(
      `<feed xmlns="http://www.w3.org/2005/Atom" xml:id="_"${namespaces}>${head}${items}</feed>`,
    );
    return { head: feed, items: feed.entries ?? [] };
  },
  ordinary: ordinaryAtom,
  describe: (feed, piece, url) => ({
    title: lineOf(decoded(feed.title, piece, "title")),
    description: lineOf(feed.subtitle),
    site: webUrl(alternateLink(feed.links), piece.base ?? url),
    author: authorOf(feed.authors),
    freshFor: undefined,
  }),
  entry,
};

function entry(item: Item, piece: Piece, url: string): Entry {
  const base = piece.fields.get("link")?.base ?? piece.base ?? url;
  const { src, type } = item.content ?? {};
  const isPage = /html/.test(type ?? "html");
  const writtenLink = alternateLink(item.links) ?? (isPage ? src : undefined) ?? permalink(item.id) ?? "";
  const link = webUrl(writtenLink, base);
  const enclosures = [...enclosureLinks(item.links), ...(src && !isPage ? [{ url: src, type }] : [])];
  const fallbackBase = piece.base ?? link ?? url;
  return {
    id: item.id ?? "",
    title: lineOf(decoded(item.title, piece, "title")),
    writtenLink,
    link,
    date: firstDate(item.published, item.updated, item.dc?.dates?.[0]),
    author:
      authorOf(item.authors) ??
      authorOf(item.dc?.creators?.map((name) => ({ name }))) ??
      authorOf(item.source?.authors),
    categories: (item.categories ?? []).map(({ label, term }) => looseWordsOf(label ?? term)),
    body:
      bodyOf(item, piece, "content", fallbackBase) ??
      bodyOf(item, piece, "summary", fallbackBase) ??
      guessBody(descriptionOf(item.media), fallbackBase),
    enclosures: enclosuresOf(enclosures.length > 0 ? enclosures : recordingsOf(item.media), base),
  };
}

/** RFC 4287, section 4.2.7.2: a link without `rel` is an alternate one. */
export function alternateLink(links: readonly Link[] = []): string | undefined {
  const alternates = links.filter(({ rel = "alternate", href }) => href && /(^|\/)alternate$/i.test(rel));
  return (alternates.find(({ type = "html" }) => type.includes("html")) ?? alternates[0])?.href;
}

export function enclosureLinks(links: readonly Link[] = []): WrittenEnclosure[] {
  return links
    .filter(({ rel = "" }) => /(^|\/)enclosure$/i.test(rel))
    .map(({ href, type, length }) => ({ url: href, type, length }));
}

/** Atom 0.3 can give any text in base64. */
function decoded(text: AtomFeed.Content | undefined, piece: Piece, field: string): AtomFeed.Content | undefined {
  if (!text?.value || !piece.fields.get(field)?.isBase64) return text;
  return { ...text, value: decodeText(Buffer.from(text.value, "base64")) };
}

function lineOf({ value = "", type = "" }: AtomFeed.Content = {}): string {
  return /html/i.test(type) ? wordsOf(value) : oneLine(value);
}

function bodyOf(item: Item, piece: Piece, field: "content" | "summary", fallbackBase: string): Body | undefined {
  const { value: text, type, xml } = decoded(item[field], piece, field) ?? {};
  if (!text || !/^(text|x?html)|xml$/i.test(type ?? "text")) return undefined;
  const outer = piece.fields.get(field)?.base;
  // feedsmith also sees the `xml:base` of XHTML's wrapping <div>, but cannot resolve a relative one.
  const base = webUrl(xml?.base) ?? outer ?? fallbackBase;
  // Without a type it should be plain text, but feeds that leave it out mostly mean HTML.
  const isHtml = type === undefined ? looksLikeHtml(text) : /html|xml/i.test(type);
  return { type: isHtml ? "html" : "plain", text, base };
}
