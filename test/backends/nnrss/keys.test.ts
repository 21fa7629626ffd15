import fc from "fast-check";
import { expect, test } from "vitest";
import { changesOf } from "../../support/backend.ts";
import { changingFeed, channel, feedSite, poller } from "../../support/feeds.ts";
import { rss } from "../../support/messages.ts";

const item = (name, day = 1) => ({
  guid: `id-${name}`,
  link: `https://example.org/${name}`,
  title: `On ${name}`,
  pubDate: `2024-03-0${day}`,
  description: `Words on ${name}.`,
});
const without = (fields, ...names) => Object.fromEntries(Object.entries(fields).filter(([n]) => !names.includes(n)));
const many = (count, from = 0) => channel(...Array.from({ length: count }, (_, n) => item(`n${from + n}`)));
const [a, b, c] = [item("a", 1), item("b", 2), item("c", 3)];

test.each([
  ["everything but its guid", [], { ...item("z", 9), guid: a.guid }],
  ["the text of an entry without a guid or link", ["guid", "link"], { description: "Mended." }],
  ["the title of an entry without a guid or link", ["guid", "link"], { title: "Mended" }],
  ["the guid and link, as when a site moves,", [], { guid: "new", link: "https://example.net/a" }],
  ["the guid and text", [], { guid: "new", description: "Mended." }],
])("a change to %s is an edit", async (_, lacking, edit) => {
  const poll = await changingFeed();
  const feed = (...items) => channel(...items.map((fields) => without(fields, ...lacking)));
  const first = await poll(feed(b, a));
  const second = await poll(feed(b, { ...a, ...edit }));
  expect(second.keys).toEqual([first.keys[0]]);
  expect(second.articles[0].raw).not.toEqual(first.articles[0].raw);
  expect(second.articles[0].overview.messageId).toBe(first.articles[0].overview.messageId);
});

test("guids that are made up for each request bring nothing new", async () => {
  const poll = await changingFeed();
  const feed = (salt) => channel({ ...a, guid: `a${salt}` }, without({ ...b, guid: `b${salt}` }, "pubDate"));
  await poll(feed(1));
  expect([(await poll(feed(2))).keys, (await poll(feed(3))).keys]).toEqual([[], []]);
});

test("an entry that recurs with a new guid and date is new", async () => {
  const poll = await changingFeed();
  const first = await poll(channel(a));
  const second = await poll(channel({ ...a, guid: "next", pubDate: "2024-03-08" }));
  expect(new Set([...first.keys, ...second.keys]).size).toBe(2);
});

test("entries keep their keys as a guid comes to be shared, and is alone again", async () => {
  const poll = await changingFeed();
  const feed = (...items) => channel(...items.map((fields) => ({ ...fields, guid: "post" })));
  const polls = [await poll(feed(a)), await poll(feed(b, a)), await poll(feed(b)), await poll(feed(c))];
  expect(polls.map(({ subjects }) => subjects)).toEqual([["On a"], ["On b"], [], ["On c"]]);
  expect(new Set(polls.flatMap(({ keys }) => keys)).size).toBe(3);
  expect((await poll(feed({ ...c, title: "Mended" }, a))).keys).toEqual(polls[3].keys);
});

test("entries that all link to the front page are told apart, and an exact repeat counts once", async () => {
  const poll = await changingFeed();
  const [one, two] = [a, b].map((fields) => without({ ...fields, link: "https://example.org/" }, "guid"));
  const keys = [...(await poll(channel(one, one))).keys, ...(await poll(channel(two))).keys];
  expect([keys.length, new Set(keys).size]).toEqual([2, 2]);
});

test("an entry that leaves the feed is not gone, and one that was dropped locally is not sent again", async () => {
  const poll = await changingFeed();
  await poll(rss("a", "b"));
  expect(await poll(channel())).toMatchObject({ articles: [], gone: [], expired: [] });
  expect((await poll(rss("a", "b", "c"))).subjects).toEqual(["On c"]);
});

test("the cursor stays small, and an entry that it has forgotten returns with the same key and message", async () => {
  const poll = await changingFeed();
  const undated = channel(without(a, "pubDate"), without(b, "pubDate", "guid", "link"));
  const first = await poll(undated);
  const sizes = [];
  for (let round = 0; round < 8; round++) sizes.push((await poll(many(50, round * 50))).cursor.length);
  expect(sizes[7]).toBe(sizes[3]);
  expect((await poll(undated)).articles).toEqual(first.articles);
  expect(first.articles[0]).toMatchObject({ standalone: true, overview: { date: null } });
});

test("another feed under the group's name does not overwrite entries with the same plain ids", async () => {
  const { origin } = await feedSite({ "/old": channel(b, a), "/new": channel({ ...c, guid: b.guid }, a) });
  const first = await poller(`${origin}/old`)();
  const second = await poller(`${origin}/new`, { cursor: first.cursor })();
  expect(second.subjects).toEqual(["On c"]);
  expect(first.keys).not.toContain(second.keys[0]);
});

test("stored keys are made as they always were", async () => {
  const poll = await changingFeed();
  const { keys } = await poll(channel(without(c, "guid", "link"), without(b, "guid"), a));
  expect(keys).toMatchInlineSnapshot(`
    [
      "2xup88vpkVY",
      "jK5evyO7FzO",
      "NFcNs7lHvRJI57t0",
    ]
  `);
});

test("entries come oldest first, and those without a date keep their place", async () => {
  const order = async (...items) => (await (await changingFeed())(channel(...items))).subjects.join();
  const undated = (name) => without(item(name), "pubDate");
  expect(await order(b, c, a)).toBe("On a,On b,On c");
  expect(await order(c, undated("x"), a)).toBe("On a,On x,On c");
  expect(await order(a, undated("x"), undated("y"), c)).toBe("On a,On x,On y,On c");
  expect(await order(undated("y"), undated("x"))).toBe("On x,On y");
});

test("a large feed comes in batches, and a sync that is cut off resumes", async () => {
  const document = many(2100);
  const { origin } = await feedSite({
    "/": ({ headers }, reply) => reply.writeHead(headers["if-none-match"] ? 304 : 200, { etag: "x" }).end(document),
  });
  const { batches, keys, backend } = await poller(origin)();
  expect(batches.map(({ remaining }) => remaining)).toEqual([1100, 100, 0]);
  const resumed = await changesOf(backend, "kiln", batches[0].cursor);
  expect(resumed.articles.map(({ key }) => key)).toEqual(keys.slice(1000));
});

test("whichever entries each poll shows, in any order, each has one key of its own", async () => {
  const guids = fc.array(fc.constantFrom("x", "y", "", "own"), { minLength: 6, maxLength: 6 });
  const shown = fc.shuffledSubarray([0, 1, 2, 3, 4, 5]);
  const property = fc.asyncProperty(guids, fc.array(shown, { maxLength: 5 }), async (guid, polls) => {
    const poll = await changingFeed();
    const entry = (n) => ({ ...item(`n${n}`, n + 1), ...(guid[n] !== "own" && { guid: guid[n] }) });
    const sent = [];
    for (const numbers of [[0, 1, 2, 3, 4, 5], ...polls])
      sent.push(...(await poll(channel(...numbers.map(entry)))).keys);
    expect([sent.length, new Set(sent).size]).toEqual([6, 6]);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test("without an id, a new story under the last one's link does not overwrite it", async () => {
  const poll = await changingFeed();
  const story = (title, day) => ({
    title,
    link: "https://example.org/today",
    pubDate: `${day} Mar 2024 09:00 GMT`,
    description: `On ${title}`,
  });
  const first = await poll(channel(story("Glaze", 1)));
  const second = await poll(channel(story("Clay", 2)));
  expect(second.subjects).toEqual(["Clay"]);
  expect(second.keys).not.toEqual(first.keys);
  expect((await poll(channel({ ...story("Clay", 2), description: "Mended" }))).keys).toEqual(second.keys);
  expect((await poll(channel(story("Glaze", 1)))).articles).toEqual([]);
});
