// Most feeds use a few elements in the usual way. For those, this gives what feedsmith would, in a fraction of its time.
// It has only the fields that `rss.ts` and `atom.ts` use, and gives undefined for any feed that needs more.
import type { AtomFeed, RssFeed } from "feedsmith";
import { attributeOf, elementsOf, textOf, type Element } from "./elements.ts";

const USUAL_PREFIXES = Object.entries({
  atom: "http://www.w3.org/2005/Atom",
  content: "http://purl.org/rss/1.0/modules/content/",
  dc: "http://purl.org/dc/elements/1.1/",
  itunes: "http://www.itunes.com/dtds/podcast-1.0.dtd",
  media: "http://search.yahoo.com/mrss/",
});

/** Any other prefix may stand for one of the usual ones, which matters where it has a name that is read. */
const MAY_BE_READ =
  /:(author|category|content|created|creator|date|description|encoded|entry|group|id|issued|link|modified|published|source|subject|subtitle|summary|tagline|title|updated)$/;
const UNUSUAL_IN_RSS = /^(author|atom:(?!link$).*|media:(description|group|title))$/;
const UNUSUAL_IN_ATOM = /^(created|issued|modified|source|tagline|atom:.*|media:(description|group))$/;
const UNUSUAL_ATTRIBUTE = / type="[^"]*xhtml| (?!xml:)[\w.-]*:(base|href|label|length|rel|src|term|type)="/;

/** The children of a head or an entry, by name. */
type Fields = ReadonlyMap<string, Element[]>;

export function ordinaryRss(
  xml: string,
  prefixes: string[],
): (RssFeed.Feed<string> & RssFeed.Item<string>) | undefined {
  const fields = fieldsOf(xml, prefixes, UNUSUAL_IN_RSS);
  if (!fields) return undefined;
  const guid = first(fields, "guid");
  return {
    title: text(fields, "title"),
    link: text(fields, "link"),
    description: text(fields, "description"),
    pubDate: text(fields, "pubdate"),
    ttl: Number(first(fields, "ttl")?.inside),
    guid: guid && { value: textOf(guid), isPermaLink: attributeOf(guid, "ispermalink")?.toLowerCase() !== "false" },
    categories: texts(fields, "category")?.map((name) => ({ name })),
    enclosures: fields.get("enclosure")?.map((enclosure) => ({
      url: attributeOf(enclosure, "url"),
      type: attributeOf(enclosure, "type"),
      length: Number(attributeOf(enclosure, "length")),
    })),
    atom: { links: fields.get("atom:link")?.map(linkOf) },
    content: { encoded: text(fields, "content:encoded") },
    dc: {
      titles: texts(fields, "dc:title"),
      descriptions: texts(fields, "dc:description"),
      creators: texts(fields, "dc:creator"),
      subjects: texts(fields, "dc:subject"),
      dates: texts(fields, "dc:date"),
    },
    itunes: {
      title: text(fields, "itunes:title"),
      summary: text(fields, "itunes:summary"),
      author: text(fields, "itunes:author"),
    },
  };
}

export function ordinaryAtom(
  xml: string,
  prefixes: string[],
): (AtomFeed.Feed<string> & AtomFeed.Entry<string>) | undefined {
  const fields = fieldsOf(xml, prefixes, UNUSUAL_IN_ATOM);
  const authors = fields?.get("author")?.map(personOf);
  if (!fields || authors?.some(({ name }) => !name)) return undefined;
  return {
    id: text(fields, "id"),
    title: contentOf(first(fields, "title")),
    subtitle: contentOf(first(fields, "subtitle")),
    summary: contentOf(first(fields, "summary")),
    content: contentOf(first(fields, "content")),
    published: text(fields, "published"),
    updated: text(fields, "updated"),
    links: fields.get("link")?.map(linkOf),
    authors,
    categories: fields
      .get("category")
      ?.map((category) => ({ term: attributeOf(category, "term"), label: attributeOf(category, "label") })),
    dc: { creators: texts(fields, "dc:creator"), dates: texts(fields, "dc:date") },
  };
}

/** The prefixes that a feed declares with their usual meaning. */
export function usualPrefixes(namespaces: string): string[] {
  return USUAL_PREFIXES.flatMap(([prefix, uri]) => (namespaces.includes(` xmlns:${prefix}="${uri}"`) ? prefix : []));
}

function fieldsOf(xml: string, prefixes: string[], unusual: RegExp): Fields | undefined {
  const elements = elementsOf(xml);
  if (!elements) return undefined;
  const fields = new Map<string, Element[]>();
  for (const element of elements) {
    if (unusual.test(element.name) || !isOrdinary(element, prefixes)) return undefined;
    const namesakes = fields.get(element.name);
    if (namesakes) namesakes.push(element);
    else fields.set(element.name, [element]);
  }
  return fields;
}

function isOrdinary(element: Element, prefixes: string[]): boolean {
  const { name, attributes, children } = element;
  const colon = name.indexOf(":");
  if (colon >= 0 && !prefixes.includes(name.slice(0, colon))) return !MAY_BE_READ.test(name);
  if (attributes && UNUSUAL_ATTRIBUTE.test(attributes)) return false;
  if (name === "media:content") {
    return (attributeOf(element, "type") ?? attributeOf(element, "medium") ?? "").startsWith("image");
  }
  if (name === "author") return children.every((child) => !child.name.includes(":"));
  return true;
}

function first(fields: Fields, name: string): Element | undefined {
  return fields.get(name)?.[0];
}

function text(fields: Fields, name: string): string | undefined {
  return textOf(first(fields, name));
}

function texts(fields: Fields, name: string): string[] | undefined {
  return fields.get(name)?.flatMap((element) => textOf(element) ?? []);
}

function linkOf(link: Element): AtomFeed.Link<string> {
  return {
    href: attributeOf(link, "href") ?? (link.attributes ? textOf(link) : undefined),
    rel: attributeOf(link, "rel"),
    type: attributeOf(link, "type"),
    length: Number(attributeOf(link, "length")),
  };
}

function personOf({ children }: Element): AtomFeed.Person {
  const child = (wanted: string): string | undefined => textOf(children.find(({ name }) => name === wanted));
  return { name: child("name"), email: child("email") };
}

function contentOf(element: Element | undefined): (AtomFeed.Text & AtomFeed.Content) | undefined {
  return (
    element && {
      value: textOf(element) ?? "",
      type: attributeOf(element, "type"),
      src: attributeOf(element, "src"),
      xml: { base: attributeOf(element, "xml:base") },
    }
  );
}
