import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { atom } from "../../../formats/feed/atom.ts";
import { printMessage } from "../../../formats/feed/message.ts";
import { readPieces } from "../../../formats/feed/pieces.ts";
import { rss } from "../../../formats/feed/rss.ts";
import { splitFeed } from "../../../formats/feed/split.ts";
import { parseOverview } from "../../../formats/overview.ts";
import { RUN } from "../../fuzz/damage.ts";

const URL = "https://example.net/feed";
const FEEDS = { seed: RUN.seed, numRuns: RUN.numRuns * 5 };

// oxfmt-ignore
const TEXTS = [
  "Kiln", " a  b ", "", "\n", "60", "<![CDATA[60]]>", "<![CDATA[<p>a &amp; b</p>]]>", " <![CDATA[a]]> &amp;lt; <![CDATA[ b]]>",
  "&lt;a href='/y'&gt;z&lt;/a&gt;", "https://example.org/a?b=1&amp;c=2", "/page", "Fri, 01 Mar 2024 10:00:00 GMT",
  "2024-03-02T01:02:03.456Z", "åda@example.org (Åda)", "&eacute;&#8217;&#x80;&#0;&#13;", "<div>x</div>", "é".repeat(500),
];
const ODD_TEXTS = ["\x85", "<![CDATA[a<!-- b -->c]]>", "<constructor/>", `${"<b>".repeat(110)}${"</b>".repeat(110)}`];
const TYPE = ["html", "text", "audio/mpeg", "image/png", "xhtml"];
const ADDRESS = ["https://example.org/é.mp3", "/q?a=1&amp;b=", ""];
const LINK = { href: ADDRESS, rel: ["alternate", "enclosure", "self"], type: TYPE, length: ["12", "x"] };
const ATTRIBUTES = {
  link: LINK,
  "atom:link": LINK,
  enclosure: { url: ADDRESS, type: TYPE, length: [" 3 ", "-1", ""] },
  guid: { isPermaLink: ["true", " FALSE ", "no"] },
  category: { term: ["a", "", "b label="], label: ["&amp;amp;"] },
  title: { type: TYPE },
  content: { type: TYPE, src: ADDRESS, "xml:base": ADDRESS, "atom:type": TYPE },
  "media:content": { url: ADDRESS, type: TYPE, medium: ["image", "video"] },
};
const NAMESPACES = {
  atom: "http://www.w3.org/2005/Atom",
  content: "http://purl.org/rss/1.0/modules/content/",
  dc: "http://purl.org/dc/elements/1.1/",
  itunes: "http://www.itunes.com/dtds/podcast-1.0.dtd",
  media: "http://search.yahoo.com/mrss/",
  x: "urn:x",
};
const SHARED =
  "title link category comments x:other media:content dc:creator dc:date dc:title dc:subject dc:description";
const RSS =
  "description guid pubDate enclosure ttl content:encoded atom:link itunes:author itunes:title itunes:summary";
const ATOM = "id content summary subtitle published updated author";
const ODD = [
  ..."issued modified created atom:id atom:title atom:updated media:title media:description x:creator x:title"
    .split(" ")
    .map((name) => `<${name}>2024-03-01</${name}>`),
  "<author>ada@example.org (Ada)</author>",
  "<source><author><name>Ada</name></author></source>",
  "<media:group><media:description>Kiln</media:description></media:group>",
];

const oneOf = (values) => fc.noBias(fc.constantFrom(...values));
const mostly = (usual, odd): fc.Arbitrary<string> =>
  fc.noBias(fc.oneof({ arbitrary: usual, weight: 30 }, { arbitrary: odd, weight: 1 }));
const printed = (attributes) => Object.entries(attributes).map(([name, value]) => ` ${name}="${String(value)}"`);
const texts = mostly(oneOf(TEXTS), oneOf(ODD_TEXTS));
const person = fc.tuple(texts, texts).map(([name, email]) => `<name>${name}</name><email>${email}</email>`);

function element(name) {
  const choices = Object.entries(ATTRIBUTES[name] ?? {}).map(([key, values]) => [key, oneOf(values)]);
  return fc
    .tuple(
      fc.record(Object.fromEntries(choices), { requiredKeys: [] }),
      name === "author" ? fc.oneof(person, texts) : texts,
    )
    .map(([attributes, inside]) => `<${name}${printed(attributes).join("")}>${inside}</${name}>`);
}

function feeds(names, print) {
  const field = mostly(oneOf(`${SHARED} ${names}`.split(" ")).chain(element), oneOf(ODD));
  const fields = (maxLength) => fc.array(field, { maxLength }).map((all) => all.join("\n"));
  const declared = Object.entries(NAMESPACES).map(([prefix, uri]) => [
    `xmlns:${prefix}`,
    prefix === "x" ? oneOf(Object.values(NAMESPACES)) : mostly(fc.constant(uri), oneOf(Object.values(NAMESPACES))),
  ]);
  const all = fc
    .tuple(fc.record(Object.fromEntries(declared)), fields(3), fields(8))
    .map(([namespaces, head, entry]) => print(printed(namespaces).join(""), head, entry));
  const usual = Object.entries(NAMESPACES).map(([prefix, uri]) => ` xmlns:${prefix}="${uri}"`);
  return [...ODD.map((odd) => print(usual.join(""), "", `<link href="/a">/a</link>${odd}`)), ...fc.sample(all, FEEDS)];
}

const DIALECTS = [
  {
    name: "RSS",
    dialect: rss,
    documents: feeds(RSS, (more, head, entry) => `<rss${more}><channel>${head}<item>${entry}</item></channel></rss>`),
  },
  {
    name: "Atom",
    dialect: atom,
    documents: feeds(ATOM, (more, head, entry) => `<feed${more}>${head}<entry>${entry}</entry></feed>`),
  },
];

function read(dialect, document) {
  const feed = readPieces(dialect, splitFeed(document, URL), URL);
  // No message shows an empty category.
  return {
    ...feed,
    entries: feed.entries.map((entry) => ({ ...entry, categories: entry.categories.filter(Boolean) })),
  };
}

test.each(DIALECTS)("ordinary $name is read without feedsmith, and just as it would", ({ dialect, documents }) => {
  let ordinary = 0;
  for (const document of documents) {
    const parse = vi.fn((...pieces) => dialect.parse(...pieces));
    const quick = read({ ...dialect, parse }, document);
    if (parse.mock.calls.length > 0) continue;
    ordinary++;
    expect(quick, document).toEqual(read({ ...dialect, ordinary: () => undefined }, document));
  }
  expect(ordinary).toBeGreaterThan(FEEDS.numRuns / 3);
});

test.each(DIALECTS)("the overview of an entry of $name is that of its message", ({ dialect, documents }) => {
  for (const entry of documents.flatMap((document) => read(dialect, document).entries)) {
    const { raw, overview } = printMessage(entry, "<a@b>", { name: "Workshop", address: "" });
    expect(overview()).toStrictEqual(parseOverview(raw));
  }
});
