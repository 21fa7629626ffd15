import { expect, test } from "vitest";
import { Daemon } from "../../support/daemon.ts";
import { rss } from "../../support/messages.ts";
import { onRequest } from "../setup.ts";
import { feedsOn, talk, TALK } from "./setup.ts";

const hang = () => {};
function drip(_request, reply) {
  const timer = setInterval(() => reply.write(" "), 50);
  reply.on("close", () => clearInterval(timer));
}

test("servers that hang or drip time out alone, while reading, marking and other sources go on", async () => {
  const [news, stuck, good] = [await talk(1), await talk(1), await feedsOn({ kiln: rss("a") })];
  stuck.script = () => "";
  const many = await feedsOn(Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`f${n}`, hang])));
  const slow = await feedsOn({ hang, drip }, { timeout: "1s" });
  const servers = {
    many: { ...many.config, timeout: "1h" },
    stuck: { ...stuck.config, timeout: "1s" },
    slow: slow.config,
    feeds: good.config,
    news: news.config,
  };
  const daemon = await new Daemon({ servers, concurrency: 5 }).start();
  await expect.poll(() => many.requests.length).toBe(4);
  for (const server of ["news", "feeds"]) expect((await daemon.sync({ server })).errors).toEqual([]);
  expect((await daemon.article(TALK, 1)).text).toContain("Words on 1.");
  await daemon.mark("feeds:kiln", 1, ["read"]);

  const timedOut = { message: expect.stringMatching(/timed out|in time|within/) };
  expect((await daemon.sync({ server: "slow" })).errors).toMatchObject([timedOut, timedOut]);
  expect((await daemon.sync({ server: "stuck" })).errors).toMatchObject([timedOut]);
  expect(many.requests).toHaveLength(4);
  expect(await daemon.stop()).toBe(0);
});

test("an article that the user asks for does not wait for downloads", async () => {
  const news = await talk(3);
  news.script = (command) => (command === "ARTICLE 1" ? "" : undefined);
  const daemon = await Daemon.synced({ news: onRequest({ ...news.config, timeout: "1h" }) }, { prefetch: 0 });
  await daemon.mark(TALK, 1, ["download"]);
  await expect.poll(news.asked).toEqual([1]);
  expect((await daemon.article(TALK, 3)).text).toContain("Words on 3.");
  expect((await daemon.get("/status")).jobs).toEqual([{ kind: "download", group: TALK, done: 0, total: 1 }]);
});
