import { join } from "node:path";
import { expect, test } from "vitest";
import { ClockedDaemon, DAY, HOUR, MINUTE, SECOND } from "../../support/clocked.ts";
import { at } from "../../support/daemon.ts";
import { answer } from "../../support/feeds.ts";
import { message, nnml, rss } from "../../support/messages.ts";
import { newsServer } from "../../support/news-server.ts";
import { write } from "../../support/scratch.ts";
import { about, feedsOn, talk, TALK } from "./setup.ts";

const KILN = "feeds:kiln";
const total = async (daemon, id) => (await daemon.group(id)).total;

test("the level scales a server's interval, and a topic's or group's own is taken as it is", async () => {
  const news = await talk(1);
  const daemon = await ClockedDaemon.with({ news: { ...news.config, interval: "20m" } });
  const waitWith = async (change) => {
    await daemon.patch(at(TALK), change);
    await daemon.idle();
    return daemon.wait(TALK);
  };
  for (const [index, minutes] of [5, 10, 20, 40, 80].entries())
    expect(await waitWith({ level: index + 1 })).toEqual(about(minutes * MINUTE));
  await daemon.post("/topics", { path: "Slow", parameters: { interval: "1d" } });
  expect(await waitWith({ topic: "Slow" })).toEqual(about(DAY));
  expect(await waitWith({ parameters: { interval: "off" } })).toBeNull();
  await expect(waitWith({ parameters: { interval: "soon" } })).rejects.toThrow(/400.*interval/);

  const wait = await waitWith({ parameters: { interval: "2m" } });
  news.add("talk", "new");
  await daemon.pass(wait - SECOND);
  expect(await total(daemon, TALK)).toBe(1);
  await daemon.pass(SECOND);
  expect(await total(daemon, TALK)).toBe(2);
  expect(await waitWith({ level: 6 })).toBeNull();
});

test("feeds that share a host are fetched four at a time, and their next polls are spread out", async () => {
  const waiting = [];
  let most = 0;
  const route = (_request, reply) => {
    most = Math.max(most, waiting.push(reply));
    if (waiting.length === 4) setImmediate(() => waiting.splice(0).forEach((each) => each.end(rss("a"))));
  };
  const site = await feedsOn(Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`f${index}`, route])));
  const daemon = await ClockedDaemon.with({ feeds: site.config });
  expect([site.requests.length, most]).toEqual([20, 4]);
  const waits = (await daemon.get("/status")).groups.map(({ nextTry }) => Date.parse(nextTry) - daemon.clock.now());
  expect(waits).toEqual(Array(20).fill(about(10 * MINUTE)));
  expect(Math.max(...waits) - Math.min(...waits)).toBeGreaterThan(MINUTE);
});

test("a quiet feed slows down, keeps its pace over a restart, and speeds up when it changes", async () => {
  const site = await feedsOn({ kiln: rss("a") });
  const daemon = await ClockedDaemon.with({ feeds: site.config });
  await daemon.pass(10 * HOUR);
  expect(await daemon.wait(KILN)).toEqual(about(HOUR));
  await daemon.pass(5 * DAY);
  const [wait, polls] = [await daemon.wait(KILN), site.requests.length];
  expect(wait).toEqual(about(6 * HOUR));
  await daemon.restart();
  expect([await daemon.wait(KILN), site.requests.length]).toEqual([wait, polls]);
  site.routes["/kiln"] = rss("a", "b");
  expect(await daemon.tries(KILN, 2)).toEqual([wait, about(10 * MINUTE)]);
});

test("ttl and Cache-Control hold over a restart, but not against the user's request", async () => {
  const site = await feedsOn({
    kiln: rss("a").replace("<title>", "<ttl>180</ttl><title>"),
    clay: answer(200, { "cache-control": "max-age=7200" }, rss("a")),
  });
  const daemon = await (await ClockedDaemon.with({ feeds: site.config })).restart();
  expect([await daemon.wait(KILN), await daemon.wait("feeds:clay")]).toEqual([about(3 * HOUR), about(2 * HOUR)]);
  await daemon.pass(119 * MINUTE);
  expect(site.requests).toHaveLength(2);
  await daemon.pass(2 * MINUTE);
  expect(site.paths().slice(2)).toEqual(["/clay"]);
  await daemon.sync();
  expect(site.requests).toHaveLength(5);
});

test.each([
  [429, { "retry-after": "3600" }],
  [503, { date: "Wed, 01 Jan 2025 00:00:00 GMT", "retry-after": "Wed, 01 Jan 2025 01:00:00 GMT" }],
])("after a %i with Retry-After its host gets no request until then, even after a restart", async (status, headers) => {
  const site = await feedsOn({ kiln: rss("a"), clay: rss("a") });
  const daemon = await ClockedDaemon.with({ feeds: site.config });
  site.routes["/kiln"] = answer(status, headers);
  await daemon.sync({ group: KILN });
  site.routes["/kiln"] = rss("a", "b");
  await daemon.restart();
  for (let tries = 0; tries < 5; tries++) expect((await daemon.sync()).errors).toHaveLength(2);
  await daemon.pass(59 * MINUTE);
  expect(site.requests).toHaveLength(3);
  await daemon.pass(2 * MINUTE);
  expect(await daemon.group(KILN)).toMatchObject({ total: 2, error: null });
});

test("a refusal without Retry-After is backed off from, until the feed's address is mended", async () => {
  const site = await feedsOn({ kiln: answer(429), clay: rss("a") });
  const feeds = (kiln) => ({ feeds: { backend: "nnrss", feeds: { kiln } } });
  const daemon = await ClockedDaemon.with(feeds(`${site.origin}/kiln`));
  const minutes = [20, 40, 80, 160, 320, 640, 1280, 1440];
  expect(await daemon.tries(KILN, 8)).toEqual(minutes.map((each) => about(each * MINUTE)));
  expect(site.requests).toHaveLength(9);
  daemon.configure({ servers: feeds(`${site.origin}/clay`) });
  await daemon.restart();
  expect(await daemon.group(KILN)).toMatchObject({ total: 1, error: null });
});

test("a feed that refused a login is asked again after a restart", async () => {
  const site = await feedsOn({ kiln: answer(401) });
  const daemon = await ClockedDaemon.with({ feeds: site.config });
  site.routes["/kiln"] = rss("a");
  await daemon.pass(SECOND);
  expect(await total(await daemon.restart(), KILN)).toBe(1);
});

test("a server that is away is backed off from, and all are caught up with when one returns", async () => {
  const [news, other] = [await talk(1), await talk(1)];
  const daemon = await ClockedDaemon.with({ news: news.config, other: other.config });
  await Promise.all([news.stop(), other.stop()]);
  await daemon.sync();
  await daemon.idle();
  const seconds = [15, 30, 60, 120, 240, 480, 900, 900];
  expect(await daemon.tries(TALK, 8)).toEqual(seconds.map((each) => about(each * SECOND)));
  expect((await daemon.get("/status")).groups[0]).toMatchObject({
    group: TALK,
    error: expect.stringMatching(/ECONNREFUSED/),
  });

  for (const each of [news, other]) each.add("talk", "new");
  await Promise.all([news.start(), other.start()]);
  await daemon.pass(SECOND);
  await daemon.sync({ server: "news" });
  await daemon.idle();
  expect(await total(daemon, "other:talk")).toBe(2);
});

test("a server that lists its groups and then breaks down is backed off from too", async () => {
  const news = await talk(1);
  news.script = (command, { socket }) => (/GROUP /.test(command) ? (socket.destroy(), "") : undefined);
  const daemon = await ClockedDaemon.with({ news: news.config });
  expect(await daemon.tries(TALK, 4)).toEqual([15, 30, 60, 120].map((each) => about(each * SECOND)));
});

test("a group with an interval of its own outlasts an outage of a server that has none", async () => {
  const news = await talk(1);
  const daemon = await ClockedDaemon.with({ news: { ...news.config, interval: "off" } });
  expect(news.heard).toEqual([]);
  await daemon.sync();
  await daemon.patch(at(TALK), { parameters: { interval: "1m" } });
  await news.stop();
  await daemon.tries(TALK, 2);
  news.add("talk", "new");
  await news.start();
  await daemon.pass(MINUTE);
  expect(await total(daemon, TALK)).toBe(2);
});

test.each([
  ["a suspend", 8 * HOUR],
  ["the clock is set back", -300 * DAY],
])("after %s each group is polled once, within half a minute", async (_, jump) => {
  const [news, site] = [await newsServer(), await feedsOn({ kiln: rss("a") })];
  news.add("talk", "a");
  const daemon = await ClockedDaemon.with({ news: news.config, feeds: site.config });
  news.add("talk", "b");
  daemon.clock.jump(jump);
  await daemon.pass(30 * SECOND);
  await daemon.pass(MINUTE);
  expect([await total(daemon, TALK), site.requests.length]).toEqual([2, 2]);
});

test("a local store is watched, and looked at only hourly besides", async () => {
  const mail = nnml({ inbox: [message("a")] });
  const daemon = await ClockedDaemon.with({ mail });
  const frames = await daemon.events();
  write(join(mail.directory, "inbox/2"), message("b"));
  await expect.poll(() => total(daemon, "mail:inbox")).toBe(2);
  await daemon.idle();
  expect(await daemon.wait("mail:inbox")).toEqual(about(HOUR));
  const told = [
    { type: "progress", kind: "sync", group: "mail:inbox", done: 1, finished: true },
    { type: "timetable", group: "mail:inbox", error: null, nextTry: expect.any(String) },
  ];
  await expect.poll(() => frames).toEqual(expect.arrayContaining(told.map((frame) => expect.objectContaining(frame))));
});

test("a 410 stops the polling for good and says so, while a 404 or a 503 keeps the articles and is tried later", async () => {
  const site = await feedsOn({ kiln: rss("a"), clay: rss("a"), sand: rss("a") });
  const daemon = await ClockedDaemon.with({ feeds: site.config });
  const statuses = { kiln: 410, clay: 404, sand: 503 };
  for (const [name, status] of Object.entries(statuses)) site.routes[`/${name}`] = answer(status);
  await daemon.sync();
  await daemon.restart();
  for (const [name, status] of Object.entries(statuses)) {
    expect(await daemon.group(`feeds:${name}`)).toMatchObject({
      total: 1,
      error: expect.stringContaining(`${status}`),
    });
    expect(await daemon.wait(`feeds:${name}`)).toEqual(status === 410 ? null : about(20 * MINUTE));
    site.routes[`/${name}`] = rss("a", "b");
  }
  await daemon.pass(DAY);
  await daemon.sync();
  expect(await daemon.group(KILN)).toMatchObject({ total: 1, error: expect.stringContaining("no longer polled") });
  expect(site.paths().filter((path) => path === "/kiln")).toHaveLength(2);
  for (const id of ["feeds:clay", "feeds:sand"])
    expect(await daemon.group(id)).toMatchObject({ total: 2, error: null });
});
