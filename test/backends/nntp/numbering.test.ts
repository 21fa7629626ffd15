import { expect, test } from "vitest";
import { bytesOf, changesOf, drain, signal } from "../../support/backend.ts";
import { connected, GROUP, keysOf, names, numbersOf, relisted } from "./setup.ts";

/** A synced group that holds a, b and c as 500 to 502. */
async function synced() {
  const source = await connected();
  source.news.group(GROUP, { high: 499 });
  source.news.add(GROUP, "a", "b", "c");
  return { ...source, first: await source.sync() };
}

test.each([
  ["start again at 1", (news) => news.renumber(GROUP), "abc"],
  ["shift by one", (news) => news.renumber(GROUP, 501), "abc"],
  ["all move above the old ones", (news) => news.renumber(GROUP, 9000), "abc"],
  ["stay, but one holds another message", (news) => news.post(GROUP, "x", { number: 501 }), "axc"],
  ["start again with other articles", (news) => [news.expire(GROUP), news.post(GROUP, "x", { number: 1 })], "x"],
])("when the numbers %s, the group is listed again under new keys", async (_, change, expected) => {
  const { news, sync, first } = await synced();
  change(news);
  const second = await sync();
  expect(second.batches[0]).toMatchObject({ startsListing: true, renumbered: true });
  expect(second.batches.at(-1)).toMatchObject({ endsListing: true });
  expect(second).toMatchObject({ subjects: expected.split("").map((name) => `On ${name}`), gone: [], expired: [] });
  expect(keysOf(second.articles).filter((key) => keysOf(first.articles).includes(key))).toEqual([]);
  expect((await sync()).batches).toEqual([]);
});

test("a listing that was cut off is resumed and ended", async () => {
  const { news, backend, sync } = await synced();
  news.renumber(GROUP);
  const whole = await sync();
  const resumed = await changesOf(backend, GROUP, whole.batches[0].cursor);
  expect([relisted(resumed), keysOf(resumed.articles)]).toEqual([false, keysOf(whole.articles)]);
  expect(resumed.batches.at(-1).endsListing).toBe(true);
});

test("a listing reaches back as far as what was known", async () => {
  const { news, sync } = await connected({}, { firstFetch: 2 });
  news.add(GROUP, "a");
  await sync();
  news.add(GROUP, ...names(4));
  await sync();
  news.renumber(GROUP, 3);
  expect(numbersOf(await sync())).toEqual([3, 4, 5, 6, 7]);
});

test("a high mark that falls with many cancels is no renumbering, but a reused number is", async () => {
  const { news, sync } = await connected();
  news.add(GROUP, ...names(100));
  await sync();
  for (const name of names(40, 61)) news.cancel(name);
  news.group(GROUP, { high: 60 });
  const fallen = await sync();
  expect([relisted(fallen), fallen.expired.length]).toEqual([false, 40]);
  news.post(GROUP, "x", { number: 100 });
  expect(relisted(await sync())).toBe(true);
});

test("after a renumbering, an old key gives its own message or none", async () => {
  const { news, backend, first } = await synced();
  news.cancel("a");
  news.renumber(GROUP, 500);
  await expect(bytesOf(backend, GROUP, first.articles[0])).rejects.toMatchObject({ fault: "gone" });
  expect(String(await bytesOf(backend, GROUP, first.articles[1]))).toContain("Words on b.");
});

test("an old number that turns out to hold another message brings one listing", async () => {
  const { news, backend, sync } = await connected();
  news.add(GROUP, ...names(100));
  const { articles } = await sync();
  news.post(GROUP, "x", { number: 5 });
  await expect(bytesOf(backend, GROUP, articles[4])).rejects.toMatchObject({ fault: "gone" });
  expect([relisted(await sync()), relisted(await sync())]).toEqual([true, false]);
});

test("no key is made between a renumbering and the sync that notices it", async () => {
  const { news, backend, sync, first } = await synced();
  news.renumber(GROUP);
  expect((await drain(backend.older(GROUP, first.cursor, 10, signal))).batches).toEqual([]);
  expect((await backend.find(GROUP, "<a@example.org>", signal)).place).toBeUndefined();
  const { articles } = await sync();
  expect((await backend.find(GROUP, "<a@example.org>", signal)).place.key).toBe(articles[0].key);
});
