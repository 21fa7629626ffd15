import fc from "fast-check";
import { expect, test } from "vitest";
import { channel, readFeed } from "../../support/feeds.ts";

const json = (items) => JSON.stringify({ title: "Workshop", items });

test("no text of a feed can add a header, and titles and names come back as they were", async () => {
  const scraps = [
    "\r\n",
    "\n\n",
    "X-Evil: 1",
    "=?utf-8?q?a?=",
    '"',
    "\\",
    "<a@b>",
    "(",
    ",",
    "é",
    "🌱",
    " ",
    "x".repeat(70),
  ];
  const texts = fc
    .sample(fc.array(fc.constantFrom(...scraps), { maxLength: 12 }), { seed: 1, numRuns: 200 })
    .map((parts) => `a${parts.join("")}z`);
  const items = texts.map((text, id) => ({
    id,
    title: text,
    url: `https://example.org/${text}`,
    tags: [text],
    authors: [{ name: text }],
  }));
  const { entries } = await readFeed(json(items.toReversed()));
  expect(entries.map(({ subject }) => subject)).toEqual(texts.map((text) => text.replace(/\s+/g, " ")));
  for (const { names, subject, author } of entries) {
    expect(author).toEqual({ name: subject, address: "" });
    expect(names.join()).toBe(
      "from,subject,message-id,archived-at,keywords,mime-version,content-type,content-transfer-encoding",
    );
  }
});

test("long links and lines survive within the line limit", async () => {
  const [url, html] = [`https://example.org/${"k".repeat(3000)}`, `<p>${"é ".repeat(2000)}</p>`];
  const [entry] = (await readFeed(json([{ url, title: "w ".repeat(3000), content_html: html }]))).entries;
  expect(entry).toMatchObject({ link: url, html });
  expect(entry.raw.split("\n").filter((line) => Buffer.byteLength(line) > 998)).toEqual([]);
});

test("an untitled entry is named by its first words, or else its link", async () => {
  const { subjects } = await readFeed(
    json([
      { url: "https://example.org/1" },
      { content_text: "swallow ".repeat(30) },
      { content_html: "<style>p{}</style><p>The ford</p><p>is open.</p>" },
    ]),
  );
  expect(subjects).toEqual(["The ford is open.", `${"swallow ".repeat(10).trim()}…`, "https://example.org/1"]);
});

test("enclosures are external bodies with a type, a length and a name", async () => {
  const { entries } = await readFeed(
    channel(`<title>x</title><enclosure url="/ep%201.mp3?k=1" type="audio/mpeg" length="1200"/>
      <enclosure url="https://example.org/%C3%A9%0A.ogg" type="a&#10;X-Evil: 1" length="0"/><enclosure url="file:///a"/>`),
  );
  const parts = entries[0].raw.split(/\n--\w{32}-*\n/).slice(2, -1);
  const external = (url) =>
    `Content-Type: message/external-body; access-type=URL;\n URL="https://example.org/${url}"\n\n`;
  expect(parts).toEqual([
    `${external("ep%201.mp3?k=1")}Content-Type: audio/mpeg\nContent-Length: 1200\nContent-Disposition: attachment; filename="ep 1.mp3"\n\n`,
    `${external("%C3%A9%0A.ogg")}Content-Type: application/octet-stream\nContent-Disposition: attachment; filename*=utf-8''%C3%A9%20%2E%6F%67%67\n\n`,
  ]);
});

test.each([
  '<feed><entry><link rel="enclosure" href="https://example.org/a.mp3"/></entry></feed>',
  json([{ attachments: [{ url: "https://example.org/a.mp3" }] }]),
  channel('<media:content url="/a.mp3" medium="audio"/><media:content url="/a.jpg" medium="image"/>'),
])("%s has one enclosure", async (document) => {
  const [{ raw, subject }] = (await readFeed(document)).entries;
  expect([subject, raw.match(/URL=".*"/g)]).toEqual(["a.mp3", ['URL="https://example.org/a.mp3"']]);
});
