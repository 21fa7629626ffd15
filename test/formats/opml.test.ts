import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { limits } from "../../formats/limits.ts";
import { parseOpml, printOpml } from "../../formats/opml.ts";

const opml = (body) => `<?xml version="1.0" encoding="UTF-8"?>\n<opml version="1.0">\n<body>${body}</body>\n</opml>\n`;
const read = (body) => parseOpml(Buffer.from(opml(body)));
const LIST = `
  <outline text="Top" xmlUrl="https://example.org/top"/>
  <outline text="Métiers">
    <outline title="Clay"><outline text="Café &amp; kiln" xmlUrl="https://example.org/k" htmlUrl="https://example.org/"/></outline>
    <outline xmlurl="feed://example.org/wood"></outline>
  </outline>`;

test("nested outlines are topics", () => {
  expect(read(LIST)).toEqual({
    feeds: [
      { url: "https://example.org/top", title: "Top", topic: [] },
      { url: "https://example.org/k", title: "Café & kiln", site: "https://example.org/", topic: ["Métiers", "Clay"] },
      { url: "http://example.org/wood", title: "example.org", topic: ["Métiers"] },
    ],
    problems: [],
  });
});

test.each([
  ["utf-8", true],
  ["utf-16le", true],
  ["utf-16le", false],
  ["utf-16be", true],
  ["latin1", false],
])("a file saved as %s (BOM: %s) with CRLF reads the same", (charset, addBOM) => {
  expect(parseOpml(iconv.encode(opml(LIST).replaceAll("\n", "\r\n"), charset, { addBOM }))).toEqual(read(LIST));
});

test("a declared charset is honoured", () => {
  const text = opml('<outline text="Паром" xmlUrl="https://example.org/"/>').replace("UTF-8", "koi8-r");
  expect(parseOpml(iconv.encode(text, "koi8-r")).feeds[0].title).toBe("Паром");
});

test("unescaped ampersands, quotes and brackets are read as they were meant", () => {
  const { feeds } = read(`<outline text="The "best" Q&A" xmlUrl="https://example.org/?a=1&copy=2&amp;b"/>
    <outline text="a <b> c" xmlUrl='https://example.org/b'/>`);
  expect(feeds.map(({ title, url }) => [title, url])).toEqual([
    ['The "best" Q&A', "https://example.org/?a=1&copy=2&b"],
    ["a <b> c", "https://example.org/b"],
  ]);
});

test("an outline that cannot be used costs only itself, and a repeated feed counts once", () => {
  const { feeds, problems } = read(`<outline text="Script" xmlUrl="exec:~/bin/feed"/><outline text="Bare" type="rss"/>
    <outline text="A note"/><!-- <outline xmlUrl="https://example.org/off"/> -->
    <outline xmlUrl="https://example.org/a"/><outline xmlUrl="https://example.org/a"/>`);
  expect(feeds.map(({ url }) => url)).toEqual(["https://example.org/a"]);
  expect(problems).toEqual([expect.stringContaining('"Script"'), expect.stringContaining('"Bare"')]);
});

test("a file that is cut off gives what it has, and says so", () => {
  const { feeds, problems } = parseOpml(Buffer.from(opml(LIST).split("<outline xmlurl")[0]));
  expect([feeds.length, problems]).toEqual([2, [expect.stringContaining("cut off")]]);
});

test.each(["", "https://example.org/feed", "<html><body></body></html>", "<rss/>"])("%j is not OPML", (text) => {
  expect(() => parseOpml(Buffer.from(text))).toThrow(/not OPML/);
});

test("a file past the limit is refused", () => {
  expect(() => parseOpml(Buffer.alloc(limits.opmlBytes + 1))).toThrow(/larger than 10 MB/);
});

test("what is printed reads back the same", () => {
  const name = fc.stringMatching(/^[a-c<>&"'é;#]{1,6}$/);
  const feed = fc.record({ title: name, topic: fc.array(name, { maxLength: 3 }) });
  const property = fc.property(fc.array(feed), (drafts) => {
    const feeds = drafts.map((draft, index) => ({ ...draft, url: `https://example.org/?n=${index}&amp;x` }));
    const again = parseOpml(Buffer.from(printOpml(feeds)));
    expect([new Set(again.feeds), again.problems]).toEqual([new Set(feeds), []]);
  });
  fc.assert(property, { seed: 1 });
});
