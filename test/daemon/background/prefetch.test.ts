import { join } from "node:path";
import { expect, test } from "vitest";
import { ClockedDaemon, SECOND } from "../../support/clocked.ts";
import { at } from "../../support/daemon.ts";
import { write } from "../../support/scratch.ts";
import { id, virtual } from "../setup.ts";
import { held, talk, TALK } from "./setup.ts";

const LONG = { body: "Clay.\n".repeat(1600) };

async function reader(news, config, scores = "()") {
  const daemon = new ClockedDaemon({ servers: { news: news.config, v: virtual({ all: "^news:" }) }, ...config });
  write(join(daemon.home, "scores/all.SCORE"), scores);
  return daemon.start();
}

test("entering and reading fetch the next unread articles, best first, and never low or hidden ones", async () => {
  const news = await talk(9);
  const scores = '((mark -5) (expunge -50) ("subject" ("On 2" -10) ("On 3" -100) ("On 5" 10)))';
  const daemon = await reader(news, { prefetch: 2 }, scores);
  await daemon.mark(TALK, 4, ["read"]);
  expect(await held(daemon)).toEqual([]);
  await daemon.get(at(TALK, "/articles"));
  await daemon.idle();
  expect(news.asked()).toEqual([5, 1]);
  await daemon.article("v:all", 5);
  expect(await held(daemon, "v:all")).toEqual([1, 5, 6, 7]);
  expect(news.asked()).toEqual([5, 1, 6, 7]);
});

test.each([
  ["number", "/articles", [1, 2, 3]],
  ["thread", "/threads", [1, 2, 5]],
  ["score", "/articles?sort=-score", [1, 4, 6]],
])("a client that reads by %s gets the next ones in that order", async (order, list, expected) => {
  const scores = '(("subject" ("On 1" 30) ("On 6" 20) ("On 4" 10)))';
  const [listing, telling] = await Promise.all(
    [1, 2].map(async () => reader(await talk(6, { 5: { References: id(1) } }), { prefetch: 2 }, scores)),
  );
  await listing.get(at(TALK, list));
  await listing.article(TALK, 1);
  await telling.get(at(TALK, `/articles/1?order=${order}`));
  expect([await held(listing), await held(telling)]).toEqual([expected, expected]);
});

test("the cache drops the least recently used, but never what a mark keeps, which outlives its server's copy", async () => {
  const news = await talk(7, Array(8).fill(LONG));
  const daemon = await reader(news, { prefetch: 0, cacheSize: "25KB" });
  const read = async (...numbers) => {
    for (const number of numbers) await daemon.article(TALK, number).then(() => daemon.pass(SECOND));
  };
  await read(1);
  for (const [index, mark] of ["tick", "dormant", "cache"].entries()) await daemon.mark(TALK, index + 1, [mark]);
  await read(4, 5, 4, 6);
  expect(await held(daemon)).toEqual([1, 2, 3, 4, 6]);

  news.expire("talk");
  await daemon.sync();
  await daemon.mark(TALK, 1, ["read"], ["tick"]);
  await daemon.pass(30 * 86_400 * SECOND);
  expect(await held(daemon)).toEqual([1, 2, 3]);
  expect((await daemon.article(TALK, 1)).text).toContain("Clay.");
});

test("no more is fetched ahead than the cache can hold", async () => {
  const news = await talk(7, Array(8).fill(LONG));
  const daemon = await reader(news, { cacheSize: "25KB" });
  await daemon.articles(TALK);
  expect([await held(daemon), news.asked()]).toEqual([
    [1, 2],
    [1, 2],
  ]);
});
