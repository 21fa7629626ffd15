import { expect, test } from "vitest";
import { at, Daemon, numbers } from "../support/daemon.ts";
import { newsServer, reply } from "../support/news-server.ts";
import { id, loseDatabase, onRequest, summary } from "./setup.ts";

const GROUP = "news:craft";

async function reading(names, options = {}) {
  const news = await newsServer();
  news.add("craft", ...names);
  return { news, daemon: await Daemon.synced({ news: onRequest({ ...news.config, ...options }) }, { prefetch: 0 }) };
}

test("after a renumbering, marks stay with their messages and new articles are not hidden", async () => {
  const { news, daemon } = await reading("abcd");
  await daemon.mark(GROUP, "1-4", ["read"]);
  await daemon.mark(GROUP, 4, ["tick"]);
  news.expire("craft", 2);
  news.renumber("craft");
  news.add("craft", "e");
  await daemon.sync();
  const renumbered = ["3 c read", "4 d read tick", "7 e"];
  expect(await summary(daemon, GROUP)).toEqual(renumbered);
  expect((await daemon.article(GROUP, 3)).text).toContain("Words on c.");

  await loseDatabase(daemon);
  news.add("craft", "f");
  await (await daemon.start()).sync();
  expect(await summary(daemon, GROUP)).toEqual([...renumbered, "8 f"]);
});

test("a known number that holds another message is a new article", async () => {
  const { news, daemon } = await reading("ab");
  await daemon.mark(GROUP, "1-2", ["read"]);
  news.post("craft", "usurper", { number: 2 });
  await daemon.sync();
  expect(await summary(daemon, GROUP)).toEqual(["1 a read", "4 usurper"]);
});

test("counts follow the articles and not the estimate, and a group that looks empty keeps its marks", async () => {
  const { news, daemon } = await reading("abc");
  await daemon.mark(GROUP, "1-2", ["read", "reply"]);
  news.group("craft", { marks: "900 1 900" });
  await daemon.sync();
  expect(await daemon.group(GROUP)).toMatchObject({ total: 3, unread: 1 });

  for (const marks of ["0 0 0", "0 4 3", "2 1 2"]) {
    news.group("craft", { marks });
    expect((await daemon.sync()).errors).toEqual([]);
    expect(await daemon.group(GROUP), marks).toMatchObject({ unread: 0, read: "1-2", error: null });
    news.group("craft", { marks: undefined });
    await daemon.sync();
    expect(await summary(daemon, GROUP), marks).toEqual(["1 a read reply", "2 b read reply", "3 c"]);
  }
});

test("expiry keeps ticked, dormant and cached articles; one that is found gone costs only itself", async () => {
  const { news, daemon } = await reading("abcdef");
  for (const [index, mark] of ["tick", "dormant", "cache", "save"].entries())
    await daemon.mark(GROUP, index + 1, [mark]);
  await daemon.idle();
  news.expire("craft", 4);
  await daemon.sync();
  expect(await summary(daemon, GROUP)).toEqual(["1 a tick", "2 b dormant", "3 c cache", "5 e", "6 f"]);
  expect((await daemon.article(GROUP, 2)).text).toContain("Words on b.");

  news.cancel("e");
  await expect(daemon.article(GROUP, 5)).rejects.toMatchObject({ status: 410 });
  expect((await daemon.article(GROUP, 6)).text).toContain("Words on f.");
  expect(numbers(await daemon.articles(GROUP))).toEqual([1, 2, 3, 6]);
  expect(await daemon.group(GROUP)).toMatchObject({ total: 4, unread: 4, error: null });
});

test.each([423, 430])("a %i during a download costs only that article", async (status) => {
  const { news, daemon } = await reading("abc");
  news.script = (command) => (/^ARTICLE (2|<b@)/.test(command) ? reply(`${status} no such article`) : undefined);
  await daemon.mark(GROUP, "1-3", ["download"]);
  await daemon.idle();
  expect((await daemon.articles(GROUP)).map(({ number, offline }) => [number, offline])).toEqual([
    [1, true],
    [3, true],
  ]);
  expect(await daemon.group(GROUP)).toMatchObject({ total: 2, unread: 2, error: null });
});

test("a missing parent and older articles come on request, once, and under the catch-up", async () => {
  const news = await newsServer();
  news.add("craft", "a", "b", "c");
  news.post("craft", "d", { References: id("a") });
  const daemon = await Daemon.synced({ news: onRequest({ ...news.config, firstFetch: 1 }) });
  await daemon.post(at(GROUP, "/catchup"), { through: 2 });
  expect((await daemon.post(at(GROUP, "/articles/4/parent"))).article).toMatchObject({ number: 1 });
  expect(await daemon.threads(GROUP)).toMatchObject([{ articles: [{ number: 1 }, { number: 4, parent: 1 }] }]);

  expect(await daemon.post(at(GROUP, "/older"), { count: 1 })).toMatchObject({ fetched: 1 });
  await daemon.post(at(GROUP, "/older"), {});
  await daemon.sync();
  expect(await summary(daemon, GROUP)).toEqual(["1 a read", "2 b read", "3 c", "4 d"]);
  expect(await daemon.group(GROUP)).toMatchObject({ total: 4, unread: 2 });
});

test("new groups are zombies, and are fetched only while subscribed", async () => {
  const news = await newsServer();
  news.add("craft,old", "a");
  const daemon = await Daemon.synced({ news: onRequest({ ...news.config, subscribe: ["craft*"] }) });
  news.add("craft.new,fresh", "b");
  await daemon.sync();
  const levels = (await daemon.list("/groups?level=1-9", "groups")).map(({ name, level, total }) => [
    name,
    level,
    total,
  ]);
  expect(levels).toEqual([
    ["craft", 3, 1],
    ["craft.new", 3, 1],
    ["fresh", 8, 0],
    ["old", 9, 0],
  ]);

  await daemon.patch(at("news:fresh"), { level: 2 });
  await daemon.idle();
  expect(await summary(daemon, "news:fresh")).toEqual(["1 b"]);
  await daemon.patch(at(GROUP), { level: 6 });
  news.add("craft,fresh", "c");
  await (await daemon.restart()).sync();
  expect(await daemon.group(GROUP)).toMatchObject({ level: 6, total: 1 });
  expect(await daemon.group("news:fresh")).toMatchObject({ level: 2, total: 2 });
});

test("without a network it starts, serves what is stored and takes marks", async () => {
  const { news, daemon } = await reading("ab");
  await daemon.article(GROUP, 1);
  await news.stop();
  await daemon.restart();
  expect((await daemon.sync()).errors).toMatchObject([{ server: "news" }]);
  expect((await daemon.get("/status")).servers.news.state).toBe("offline");
  expect((await daemon.article(GROUP, 1)).text).toContain("Words on a.");
  await expect(daemon.article(GROUP, 2)).rejects.toMatchObject({ status: 503 });
  await daemon.mark(GROUP, 1, ["read"]);

  await news.start();
  news.add("craft", "c");
  expect((await daemon.sync()).errors).toEqual([]);
  expect(await summary(daemon, GROUP)).toEqual(["1 a read", "2 b", "3 c"]);
  expect((await daemon.group(GROUP)).error).toBeNull();
});

test("a kill in the middle of an import loses no mark and doubles no article", async () => {
  const news = await newsServer();
  const names = Array.from({ length: 2500 }, (_, index) => `n${index + 1}`);
  news.add("craft", ...names);
  news.script = (command) => (command.startsWith("OVER 2001-") ? "" : undefined);
  const daemon = await new Daemon({
    servers: { news: news.config, v: { backend: "nnvirtual", groups: { all: "." } } },
  }).start();
  await expect.poll(async () => (await daemon.group(GROUP)).total, { interval: 1 }).toBeGreaterThan(0);
  await daemon.mark(GROUP, "1-100", ["read"]);
  await daemon.stop("SIGKILL");

  news.script = undefined;
  expect((await (await daemon.start()).sync()).errors).toEqual([]);
  for (const group of [GROUP, "v:all"]) {
    expect(await daemon.group(group)).toMatchObject({ total: 2500, unread: 2400, read: "1-100" });
    expect(await summary(daemon, group)).toEqual(
      names.map((name, index) => `${index + 1} ${name}${index < 100 ? " read" : ""}`),
    );
  }
});
