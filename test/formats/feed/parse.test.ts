import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { parseFeed } from "../../../formats/feed/parse.ts";
import { channel, readFeed } from "../../support/feeds.ts";

const atom = (inside, more = "") =>
  `<feed xmlns="http://www.w3.org/2005/Atom"${more}><title>Workshop</title>${inside}</feed>`;
const only = async (document, headers) => {
  const { entries, problems } = await readFeed(document, headers);
  expect([entries.length, problems]).toEqual([1, []]);
  return entries[0];
};
const MARCH = Date.UTC(2024, 2, 1);

describe("formats", () => {
  test("the names of elements and attributes may be in any script", async () => {
    const { subject } = await only(channel('<窯><title>Other</title></窯><title é="a>b">Kiln</title>'));
    expect(subject).toBe("Kiln");
  });

  test.each([
    [
      "RSS 0.90",
      `<rdf:RDF xmlns="http://my.netscape.com/rdf/simple/0.9/"><channel><title>Workshop</title></channel><item><title>Kiln</title></item></rdf:RDF>`,
    ],
    ["RSS 0.91 with its DTD", `<!DOCTYPE rss PUBLIC "-//Netscape//EN" "rss-0.91.dtd">${channel({ title: "Kiln" })}`],
    [
      "RSS 1.0 with prefixes",
      `<r:RDF xmlns:s="http://purl.org/rss/1.0/"><s:channel><s:title>Workshop</s:title></s:channel><s:item><s:title>Kiln</s:title></s:item></r:RDF>`,
    ],
    [
      "Atom with a prefix",
      `<a:feed xmlns:a="http://www.w3.org/2005/Atom"><a:title>Workshop</a:title><a:entry><a:title>Kiln</a:title></a:entry></a:feed>`,
    ],
    ["RSS in capitals", "<RSS><CHANNEL><TITLE>Workshop</TITLE><ITEM><TITLE>Kiln</TITLE></ITEM></CHANNEL></RSS>"],
    [
      "RSS between a script's warnings",
      `<br /><b>Warning</b>: x<?xml version="1.0"?>${channel({ title: "Kiln" })}<script>a<b`,
    ],
    ["RSS without its last tag", channel({ title: "Kiln" }).replace("</rss>", "")],
    [
      "JSON from a template",
      '\n{"version": "1", "title": "Workshop", "items": [{"title": "Kiln", "content_text": "a,]\n\\"b"},]}',
    ],
  ])("%s is read", async (_, document) => {
    expect(await readFeed(document)).toMatchObject({ subjects: ["Kiln"], last: { about: { title: "Workshop" } } });
  });

  test.each(["<rss><channel/></rss>", "<feed/>", '{"title": "x", "items": []}'])("%s is a feed", async (document) => {
    expect(await readFeed(document)).toMatchObject({ articles: [], problems: [] });
  });

  test("Atom 0.3 has its own dates and modes", async () => {
    const entry = await only(`<feed version="0.3" xmlns="http://purl.org/atom/ns#"><entry><issued>2024-03-01</issued>
      <title mode="escaped" type="text/html">&lt;b>Kiln&lt;/b></title>
      <content type="text/html" mode="base64">${btoa("<p>Hot</p>")}</content></entry></feed>`);
    expect(entry).toMatchObject({ subject: "Kiln", date: MARCH, html: "<p>Hot</p>" });
  });

  test("the feed tells about itself", async () => {
    const { last, origin } = await readFeed(
      atom('<subtitle>Clay</subtitle><link rel="self" href="x"/><link href="/"/>'),
    );
    const source = `${origin}/feed`;
    expect(last.about).toEqual({ title: "Workshop", description: "Clay", site: `${origin}/`, source });
  });

  test("JSON ids too large for a double stay apart", () => {
    const items = '{"id": 9007199254740992, "title": "a"}, {"id": 9007199254740993, "title": "b"}';
    const { entries } = parseFeed(`{"title": "x", "items": [${items}]}`, "https://example.org/");
    expect(entries.map(({ id }) => id)).toEqual(["9007199254740992", "9007199254740993"]);
  });
});

test.each([
  ["UTF-8 labelled Latin-1", "Café", "utf8", "iso-8859-1", "iso-8859-1"],
  ["UTF-8 labelled Cyrillic", "Паром", "utf8", "windows-1251", ""],
  ["windows-1252 labelled UTF-8", "“Café”", "windows-1252", "utf-8", "utf-8"],
  ["a declared charset behind a server's default", "Паром", "koi8-r", "koi8-r", "iso-8859-1"],
  ["HTTP's charset over the declared one", "Паром", "koi8-r", "windows-1251", "koi8-r"],
  ["Shift_JIS", "窯の日記", "shift_jis", "Shift_JIS", "none"],
  ["UTF-16 without a BOM", "Café", "utf-16be", "utf-16", ""],
])("%s is decoded", async (_, title, charset, declared, sent) => {
  const bytes = iconv.encode(`<?xml version="1.0" encoding="${declared}"?>${channel({ title })}`, charset);
  expect((await only(bytes, { "content-type": `text/xml; charset=${sent}` })).subject).toBe(title);
});

describe("fields", () => {
  test.each([
    ["<![CDATA[It&#8217;s <em>hot</em>]]>", "It’s hot"],
    ["Salt &amp;amp; stone", "Salt & stone"],
    ["Vec&lt;T&gt; and &lt;br&gt;", "Vec<T> and <br>"],
    ["1 < 2, x<y and <div> too", "1 < 2, x<y and <div> too"],
    ["R&D &copyright; &notes &#146;&#8;", "R&D &copyright; &notes ’"],
    ["\n  Two\n  lines ", "Two lines"],
    ["007", "007"],
  ])("the RSS title %j is %j", async (title, subject) => {
    expect((await only(channel({ title, guid: "1" }))).subject).toBe(subject);
  });

  test("declared entities are filled in, but never inside one another or from outside", async () => {
    const dtd = '<!DOCTYPE rss [<!ENTITY a "Caf&#233;"><!ENTITY b "&a;&a;"><!ENTITY c SYSTEM "c.txt">]>';
    expect((await only(dtd + channel({ title: "&a; &b; &c;" }))).subject).toBe("Café &a;&a; &c;");
  });

  test.each([
    ["<author>ada@example.org (Ada)</author>", "Ada", "ada@example.org"],
    ["<author>ada@example.org</author><dc:creator>Ada</dc:creator>", "Ada", "ada@example.org"],
    ["<dc:creator>Ada</dc:creator><dc:creator>Zoë (ed.)</dc:creator>", "Ada, Zoë (ed.)", ""],
    ["<dc:creator>ada@example.org (Ada)</dc:creator>", "Ada", "ada@example.org"],
    ["<itunes:author>Yahoo!News</itunes:author>", "Yahoo!News", ""],
    ["", "Workshop", ""],
    [`<author>${"(".repeat(100_000)}</author>`, "Workshop", ""],
  ])("an author is found (%#)", async (xml, name, address) => {
    expect((await only(channel(`<title>x</title>${xml}`))).author).toEqual({ name, address });
  });

  test.each([
    ["<guid>https://example.org/g</guid>", "https://example.org/g"],
    ['<guid isPermaLink="false">https://example.org/g</guid>', null],
    ["<guid>123</guid>", null],
    ["<link>/a b?x=1&copy=2&amp;y</link>", "https://example.org/a%20b?x=1&copy=2&y"],
    ['<link xml:base="https://example.net/d/">e</link>', "https://example.net/d/e"],
    ['<atom:link href="https://example.org/atom"/>', "https://example.org/atom"],
    ["<link>javascript:go()</link>", null],
  ])("the link of %s is %s", async (xml, link) => {
    expect((await only(channel(`<title>x</title>${xml}`))).link).toBe(link);
  });

  test("xml:base nests, and reaches into the HTML", async () => {
    const content = `<content type="xhtml" xml:base="img/"><div xmlns="http://www.w3.org/1999/xhtml"><iframe/><img src="k.png" srcset="a.png 1x, b.png 2x"/></div></content>`;
    const entry = `<entry xml:base="2024/"><link href="kiln"/>${content}</entry>`;
    const folder = "https://example.net/2024";
    expect(await only(atom(entry, ' xml:base="https://example.net/"'))).toMatchObject({
      link: `${folder}/kiln`,
      html: `<iframe></iframe><img src="${folder}/img/k.png" srcset="${folder}/img/a.png 1x, ${folder}/img/b.png 2x"/>`,
    });
  });

  test.each([
    [{ description: "Short", "content:encoded": "<![CDATA[<p>Long</p>]]>" }, { html: "<p>Long</p>" }],
    [{ description: "<p>Raw<br>markup</p>" }, { html: "<p>Raw<br/>markup</p>" }],
    [{ description: "&amp;lt;p&amp;gt;Twice&amp;lt;/p&amp;gt;" }, { html: "<p>Twice</p>" }],
    [{ description: "List&lt;Rain&gt;\nby &lt;ada@example.org&gt;" }, { text: "List<Rain>\nby <ada@example.org>" }],
    [{ link: "/a/b", description: "&lt;a href='c'>c&lt;/a>" }, { html: '<a href="https://example.org/a/c">c</a>' }],
    [{ "media:group": "<media:description>Film</media:description>" }, { text: "Film" }],
    [{ title: "x", pubDate: "Thu, 01 Jan 1970 00:00:00 GMT", "dc:date": "2024-03-01" }, { date: MARCH }],
    [{ title: "x", category: "Clay", "dc:subject": "Fire" }, { extra: { keywords: "Clay, Fire" } }],
  ])("%j gives %j", async (item, expected) => {
    expect(await only(channel(item))).toMatchObject(expected);
  });
});

describe("a broken entry", () => {
  const around = (broken) =>
    channel({ title: "After", description: "<![CDATA[x]]>" }, broken, {
      title: "Before",
      description: "<![CDATA[x]]>",
    });

  test.each([
    ["an unclosed element", around("<title>Kiln<link>https://example.org/k</link>")],
    ["an unclosed enclosure", around('<enclosure url="/a.mp3"><title>Kiln</title>')],
    ["an unclosed unknown element", around("<extra><p>x<title>Kiln</title>")],
    ["stray end tags", around("</div><title>Kiln</title><description>a</p></description>")],
    ["an unclosed CDATA section", around("<title>Kiln</title><description><![CDATA[<p>a</description>")],
    ["an unclosed comment", around("<title>Kiln</title><description>a <!-- b</description>")],
    [
      "an unclosed comment before another",
      around("<title>Kiln</title><!-- b").replace("</channel>", "<!-- <item/> -->$&"),
    ],
    ["bad quotes", around('<category domain="a"b">c</category><title>Kiln</title>')],
    ["no end tag", around("<title>Kiln</title>").replace("Kiln</title></item>", "Kiln</title>")],
    ["a feed in its text", around("<title>Kiln</title><description><![CDATA[<item></item></rss>]]></description>")],
  ])("is mended when it has %s", async (_, document) => {
    expect(await readFeed(document)).toMatchObject({ subjects: ["Before", "Kiln", "After"], problems: [] });
  });

  test.each([
    [`<title>Deep</title>${"<a>".repeat(5000)}`, 'Entry 2 ("Deep") is nested more than 200 deep.'],
    [`<title>Odd</title>${"<a>".repeat(150)}${"</a>".repeat(150)}`, 'Entry 2 ("Odd") is XML that cannot be read.'],
    ["<guid>1</guid>", "Entry 2 has no title, text or link."],
  ])("costs only itself (%#)", async (broken, problem) => {
    expect(await readFeed(around(broken))).toMatchObject({ subjects: ["Before", "After"], problems: [problem] });
  });

  test("costs only itself in JSON too", async () => {
    const { subjects, problems } = await readFeed('{"title": "x", "items": [null, {"title": "Kiln", "url": {}}]}');
    expect([subjects, problems]).toEqual([["Kiln"], ["Entry 1 is not a JSON Feed item."]]);
  });

  test("never takes its neighbours with it, whatever it holds", () => {
    const scraps =
      "< > & \" ' / = x <title> </title> <p> </p> <description> </description> <link <a:b> <!-- <? <!D ]]> &#0; <__proto__/> <![CDATA[";
    const property = fc.property(fc.array(fc.constantFrom(" ", ...scraps.split(" ")), { maxLength: 20 }), (parts) => {
      const titles = parseFeed(around(parts.join("")), "https://example.org/").entries.map(({ title }) => title);
      expect([titles[0], titles.at(-1)]).toEqual(["After", "Before"]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
