import { join } from "node:path";
import { expect, test } from "vitest";
import { ClockedDaemon, DAY, HOUR } from "../../support/clocked.ts";
import { at, Daemon } from "../../support/daemon.ts";
import { rss } from "../../support/messages.ts";
import { reply } from "../../support/news-server.ts";
import { write } from "../../support/scratch.ts";
import { feedsOn, held, talk, TALK } from "./setup.ts";

const lines = (count) => ({ body: "Clay.\n".repeat(count) });
const downloading = (news, download, config = {}) =>
  ClockedDaemon.with({ news: { ...news.config, download } }, { prefetch: 0, ...config });

// 1 is short, 2 of middle length, 3 long, 4 long and high, 5 low, 6 read, 7 hidden though it scores 0.
test.each([
  ["none", []],
  ["all", [1, 2, 3, 4, 5, 6, 7]],
  [true, [1, 2, 3, 4]],
  ["(or high short)", [1, 4]],
  ["(and short (not low))", [1]],
  [{ and: ["long", { not: "high" }] }, [3]],
  ["(or read low)", [5, 6]],
  [{ when: "short", shortLines: 160 }, [1, 2]],
  ["epics", [2, 3, 4]],
])("the predicate %j downloads %j", async (download, expected) => {
  const news = await talk(7, { 2: lines(150), 3: lines(250), 4: lines(250), 7: { References: "<5@example.org>" } });
  const categories = { epics: { when: "long", longLines: 120 } };
  const daemon = new ClockedDaemon({ servers: { news: news.config }, categories });
  const scores = '((thread-mark-and-expunge -5) ("subject" ("On 4" 10) ("On 5" -10)))';
  write(join(daemon.home, "scores/all.SCORE"), scores);
  await (await daemon.start()).mark(TALK, 6, ["read"]);
  await daemon.patch(at(TALK), { parameters: { download } });
  expect(await held(daemon)).toEqual(expected);
});

test("a group's setting lies over its topic's and its server's, and a bad one is refused", async () => {
  const news = await talk(4, { 2: lines(150), 3: lines(250), 4: lines(350) });
  const daemon = await downloading(news, "short");
  expect(await held(daemon)).toEqual([1]);
  await daemon.post("/topics", { path: "Craft", parameters: { download: { shortLines: 200 } } });
  await daemon.patch(at(TALK), { topic: "Craft/Clay" });
  expect(await held(daemon)).toEqual([1, 2]);
  await daemon.patch(at(TALK), { parameters: { download: { when: "long", longLines: 300 } } });
  expect(await held(daemon)).toEqual([1, 2, 4]);
  for (const download of ["shrot", "(or short", "(not)", { category: "none such" }, { shortLines: "few" }])
    await expect(daemon.patch(at(TALK), { parameters: { download } })).rejects.toThrow(/400.*download/);
});

test("downloads expire once they are read and long unused, unless they have the download mark", async () => {
  const daemon = await downloading(await talk(4), { when: true, expireDays: 3 }, { cacheSize: 0 });
  await daemon.mark(TALK, "1-3", ["read"]);
  await daemon.mark(TALK, 3, ["download"]);
  await daemon.pass(2 * DAY);
  await daemon.article(TALK, 2);
  expect(await held(daemon)).toEqual([1, 2, 3, 4]);
  await daemon.pass(2 * DAY);
  expect(await held(daemon)).toEqual([2, 3, 4]);
  await daemon.pass(2 * DAY);
  expect(await held(daemon)).toEqual([3, 4]);
  expect((await daemon.article(TALK, 1)).text).toContain("Words on 1.");
});

test("a body that the server refused is asked for again within the hour", async () => {
  const news = await talk(3);
  news.script = (command) => (command === "ARTICLE 2" ? reply("403 not now") : undefined);
  const daemon = await downloading(news, "all");
  expect(await held(daemon)).toEqual([1, 3]);
  news.script = undefined;
  await daemon.pass(HOUR);
  expect(await held(daemon)).toEqual([1, 2, 3]);
});

test("an article that breaks the connection does not keep the others out", async () => {
  const news = await talk(4);
  news.script = (command, { socket }) => (command === "ARTICLE 2" ? (socket.destroy(), "") : undefined);
  const daemon = await downloading(news, "all");
  await daemon.tries(TALK, 2);
  expect(await held(daemon)).toEqual([1, 3, 4]);
});

test("unplugged, no connection is made, even after a restart; plugged in, it catches up", async () => {
  const [news, site] = [await talk(3), await feedsOn({ kiln: rss("a") })];
  const servers = { news: { ...news.config, interval: "1s" }, feeds: { ...site.config, interval: "1s" } };
  const daemon = await Daemon.synced(servers, { prefetch: 0 });
  await daemon.article(TALK, 1);
  expect((await daemon.cli("unplug")).stdout).toBe("Unplugged.\n");
  await expect.poll(() => news.sockets.size).toBe(0);
  const traffic = () => [news.heard.length, site.requests.length, news.sockets.size];
  const before = traffic();

  daemon.configure({ servers });
  await daemon.restart("SIGKILL");
  news.add("talk", "new");
  await daemon.mark(TALK, 2, ["download"]);
  expect((await daemon.articles(TALK)).map(({ offline }) => offline)).toEqual([true, false, false]);
  expect((await daemon.article(TALK, 1)).text).toContain("Words on 1.");
  await expect(daemon.article(TALK, 3)).rejects.toThrow(/503.*unplugged/);
  await expect(daemon.post("/feeds", { url: `${site.origin}/new` })).rejects.toThrow(/503.*unplugged/);
  await expect(daemon.post(at(TALK, "/older"), {})).rejects.toThrow(/503.*unplugged/);
  expect((await daemon.sync()).errors).toHaveLength(2);
  await daemon.post("/config/reload");
  await daemon.idle();
  expect(traffic()).toEqual(before);

  await daemon.cli("plug");
  await expect.poll(async () => (await daemon.group(TALK)).total).toBe(4);
  expect(await held(daemon)).toContain(2);
});
