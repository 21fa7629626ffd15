import { describe, expect, test } from "vitest";
import { bytesOf, changesOf, drain, signal } from "../../support/backend.ts";
import { reply } from "../../support/news-server.ts";
import { connected, GROUP, keysOf, names, numbersOf, relisted, VINTAGES } from "./setup.ts";

describe.each(VINTAGES)("with %s", (_, lacks) => {
  test("a huge sparse group gives its newest articles for few commands, then older ones", async () => {
    const { news, backend, sync } = await connected({ lacks }, { firstFetch: 100 });
    const numbers = Array.from({ length: 300 }, (_, index) => 1 + index * 6_666_666);
    for (const number of numbers) news.post(GROUP, `n${number}`, { number });
    news.group(GROUP, { marks: "2000000000 1 2000000000" });
    const first = await sync();
    expect(numbersOf(first)).toEqual(numbers.slice(200));
    expect(news.heard.length).toBeLessThan(lacks.includes("XOVER") ? 8000 : 50);
    const second = await drain(backend.older(GROUP, first.cursor, 150, signal));
    expect(numbersOf(second)).toEqual(numbers.slice(50, 200));
    const third = await drain(backend.older(GROUP, second.cursor, 150, signal));
    expect(numbersOf(third)).toEqual(numbers.slice(0, 50));
    expect(await changesOf(backend, GROUP, third.cursor)).toMatchObject({ articles: [], gone: [], expired: [] });
  });

  test("numbers above 2^31 and 2^32 are exact", async () => {
    const { news, backend, sync } = await connected({ lacks });
    for (const number of [2 ** 31 + 1, 2 ** 32 + 1]) news.post(GROUP, `n${number}`, { number });
    expect(numbersOf(await sync())).toEqual([2_147_483_649, 4_294_967_297]);
    news.add(GROUP, "next");
    const { articles } = await sync();
    expect(articles).toMatchObject([{ number: 4_294_967_298 }]);
    expect(String(await bytesOf(backend, GROUP, articles[0]))).toContain("Words on next.");
  });

  test("expired and cancelled articles are each reported once, as expired", async () => {
    const { news, sync } = await connected({ lacks });
    news.add(GROUP, ...names(6));
    const keys = keysOf((await sync()).articles);
    news.expire(GROUP, 2);
    news.cancel("n4");
    news.cancel("n6");
    expect(await sync()).toMatchObject({ articles: [], expired: [keys[0], keys[1], keys[3], keys[5]], gone: [] });
    expect((await sync()).batches).toEqual([]);
  });
});

test("a server with nothing but HEAD is read", async () => {
  const { news, sync } = await connected({ lacks: ["CAPABILITIES", "OVER", "XOVER", "LISTGROUP", "STAT", "NEXT"] });
  news.post(GROUP, "a", { Lines: 7 });
  news.post(GROUP, "b", { number: 2500 });
  expect((await sync()).articles).toMatchObject([{ number: 1, overview: { lines: 7 } }, { number: 2500 }]);
});

test("a 501 to OVER, or to LISTGROUP with a range, leads to XOVER", async () => {
  const script = (command) => (/^(OVER|LISTGROUP|CAPABILITIES|MODE)/.test(command) ? reply("501 syntax") : undefined);
  const { news, sync } = await connected({ script });
  news.add(GROUP, "a");
  expect((await sync()).subjects).toEqual(["On a"]);
});

test("a dense run far below the high mark is not listed whole", async () => {
  const flood = Array.from({ length: 1_400_000 }, (_, index) => index + 1).join("\r\n");
  const script = (command) => (/^LISTGROUP \S+ 1-/.test(command) ? reply("211 listing", [flood]) : undefined);
  const { news, sync } = await connected({ script }, { firstFetch: 3 });
  for (const number of [1_499_999, 1_500_000, 2e9]) news.post(GROUP, `n${number}`, { number });
  news.group(GROUP, { marks: "3 1 2000000000" });
  expect(numbersOf(await sync())).toEqual([1_499_999, 1_500_000, 2e9]);
});

test("a first fetch takes the newest 10,000 in batches, and resumes from any of them", async () => {
  const { news, backend, sync } = await connected();
  news.add(GROUP, ...names(10_050));
  news.cancel("n9000");
  const first = await sync();
  expect([first.articles.length, first.articles[0].number]).toEqual([10_000, 50]);
  const batches = first.batches.filter((batch) => batch.articles);
  expect(batches.map(({ remaining }) => remaining / 1000)).toEqual([9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
  const resumed = await changesOf(backend, GROUP, batches[7].cursor);
  expect(keysOf(resumed.articles)).toEqual(keysOf(first.articles.slice(8000)));
});

test("firstFetch does not limit what arrives later", async () => {
  const { news, sync } = await connected({}, { firstFetch: 2 });
  news.add(GROUP, "a");
  await sync();
  news.add(GROUP, ...names(5));
  expect(numbersOf(await sync())).toEqual([2, 3, 4, 5, 6]);
});

test.each(["900 1 900", "0 1 2", "1 1 2", "2 0 2"])("the GROUP reply %s still gives what exists", async (marks) => {
  const { news, sync } = await connected();
  news.add(GROUP, "a", "b");
  news.group(GROUP, { marks });
  expect(numbersOf(await sync())).toEqual([1, 2]);
});

test.each(["0 0 0", "0 3 2", "0 1 0", "0 1 2"])("a group emptied to %s keeps its numbering", async (marks) => {
  const { news, sync } = await connected();
  news.add(GROUP, "a", "b");
  const first = await sync();
  news.expire(GROUP);
  news.group(GROUP, { marks });
  const emptied = await sync();
  expect(emptied.expired).toEqual(keysOf(first.articles));
  news.group(GROUP, { marks: undefined });
  news.add(GROUP, "c");
  const refilled = await sync();
  expect([relisted(emptied), relisted(refilled), numbersOf(refilled)]).toEqual([false, false, [3]]);
});

test("a group that was empty from the start gives no error, then its first articles", async () => {
  const { news, sync } = await connected();
  news.group(GROUP, { marks: "0 501 500" });
  expect(await sync()).toMatchObject({ articles: [], problems: [] });
  news.group(GROUP, { marks: undefined });
  news.add(GROUP, "a");
  expect(numbersOf(await sync())).toEqual([1]);
});

test("an article that shows up late, below the high mark, is fetched", async () => {
  const { news, sync } = await connected();
  news.post(GROUP, "a");
  news.post(GROUP, "c", { number: 3 });
  await sync();
  news.post(GROUP, "b", { number: 2 });
  expect((await sync()).subjects).toEqual(["On b"]);
});

test("an old article's cancel shows when the count changes, or else within a day", async () => {
  const { news, sync, clock } = await connected();
  news.add(GROUP, ...names(300));
  const keys = keysOf((await sync()).articles);
  news.cancel("n5");
  expect((await sync()).expired).toEqual([keys[4]]);
  news.group(GROUP, { marks: news.marksOf(GROUP) });
  news.cancel("n6");
  expect((await sync()).expired).toEqual([]);
  clock.time += 86_400_000;
  expect((await sync()).expired).toEqual([keys[5]]);
});

describe("overview lines", () => {
  test("may end in a bare LF, have empty fields and carry encoded words", async () => {
    const script = (command, { usual }) => (command.startsWith("OVER") ? usual().replaceAll("\r\n", "\n") : undefined);
    const { news, sync } = await connected({ script });
    news.post(GROUP, "a", { Subject: "=?UTF-8?Q?Gr=C3=BC=C3=9Fe?=" });
    news.post(GROUP, "b", { line: "2\t\t\t\t<b@example.org>\t\t\t" });
    expect(await sync()).toMatchObject({ subjects: ["Grüße", ""], problems: [] });
  });

  test("that are bad cost only themselves, and are reported once", async () => {
    const { news, sync } = await connected();
    news.post(GROUP, "a", { line: "1\tcut" });
    news.post(GROUP, "b");
    news.post(GROUP, "c", { line: "rubbish" });
    expect(await sync()).toMatchObject({
      subjects: ["On b"],
      problems: [expect.stringContaining("article 1"), expect.stringContaining("rubbish")],
    });
    expect(await sync()).toMatchObject({ articles: [], problems: [] });
  });

  test("have their extra fields named by LIST OVERVIEW.FMT", async () => {
    const format = ["Subject:", "From:", "Date:", "Message-ID:", "References:", "Bytes:", "Lines:", "Keywords:"];
    const script = (command) => (command === "LIST OVERVIEW.FMT" ? reply("215 fields", format) : undefined);
    const { news, sync } = await connected({ script });
    news.post(GROUP, "a", { line: "1\t\t\t\t<a@example.org>\t\t\t\tglaze: blue" });
    expect((await sync()).articles[0].overview.extra).toEqual({ keywords: "glaze: blue" });
  });
});

test("copies share a crosspost value, unless Xref shows that there is only one", async () => {
  const { news, backend, sync } = await connected();
  news.add("craft.tools", "other");
  news.add(`${GROUP},craft.tools`, "both");
  news.add(GROUP, "one");
  news.post(GROUP, "unsure", { line: "3\t\t\t\t<unsure@example.org>\t\t\t" });
  const crossposts = ({ articles }) => articles.map(({ crosspost }) => crosspost);
  expect(crossposts(await sync())).toEqual(["<both@example.org>", undefined, "<unsure@example.org>"]);
  expect(crossposts(await changesOf(backend, "craft.tools"))).toEqual([undefined, "<both@example.org>"]);
});
