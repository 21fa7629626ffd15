import { readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { mbox, nnml, rss } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";
import { write } from "../support/scratch.ts";
import { liveFeed, loseDatabase, mboxOf, messages, newsrcFile, newsrcOf, onRequest, summary } from "./setup.ts";

const GROUP = "mail:inbox";
const newsrc = (group) => JSON.stringify({ version: 1, groups: { [GROUP]: { level: 2, ...group } } }, null, 2);

test("newsrc.json follows the state, privately, and is up to date after a stop", async () => {
  const daemon = await Daemon.synced({ mail: onRequest(nnml({ inbox: messages("a", "b") })) });
  await daemon.mark(GROUP, 1, ["read", "tick"]);
  await expect.poll(() => newsrcOf(daemon).groups[GROUP]).toMatchObject({ level: 3, read: "1", marks: { tick: "1" } });
  expect(statSync(newsrcFile(daemon)).mode & 0o777).toBe(0o600);
  await daemon.post("/topics", { path: "Empty" });
  await expect.poll(() => newsrcOf(daemon).topics).toEqual([{ path: "Empty" }]);
  await daemon.mark(GROUP, 2, ["read"]);
  await daemon.stop();
  expect(newsrcOf(daemon).groups[GROUP].read).toBe("1-2");
});

test("newsrc.json alone restores all that the user chose, and clients are told to reload", async () => {
  const news = await newsServer();
  news.add("craft,other,dull", "x", "y");
  const feed = await liveFeed(rss("e", "f"));
  const servers = { mail: mboxOf(...messages("a", "b")), news: onRequest({ ...news.config, subscribe: ["craft"] }) };
  const daemon = await Daemon.synced(servers);
  await daemon.post("/topics", { path: "Work/Pots", parameters: { "auto-expire": true } });
  await daemon.post("/topics", { path: "Home", position: 1 });
  await daemon.patch(at(GROUP), { level: 1, topic: "Work/Pots", parameters: { note: ["é", { deep: 1 }] } });
  await daemon.patch(at("news:other"), { level: 4 });
  const { id: all } = await daemon.post("/virtual-groups", { name: "all", regexp: "." });
  await daemon.sync();
  await daemon.post("/feeds", { url: feed.url, topic: "Home" });
  await daemon.sync();
  await daemon.mark(all, "1,3,5", ["read", "label:é"]);
  const { seq } = await daemon.mark(all, "2,6", ["tick"]);
  const state = async () => {
    const groups = await daemon.list("/groups?level=1-9", "groups");
    return {
      topics: await daemon.list("/topics", "topics"),
      groups: groups.map((group) => ({ ...group, syncedAt: null, nextTry: null })),
      articles: await Promise.all(groups.map((group) => summary(daemon, group.id))),
    };
  };
  const before = await state();
  expect(before.articles.flat()).toHaveLength(14);

  await loseDatabase(daemon);
  await (await daemon.start()).sync();
  expect(await state()).toEqual(before);
  const frames = await daemon.events(seq);
  await expect.poll(() => frames.find((frame) => frame.seq)?.type).toBe("reset");
  await expect(daemon.get(`/changes?since=${seq}`)).rejects.toMatchObject({ status: 410 });
});

test("numbers and marks are restored though the sources have since lost, edited and gained articles", async () => {
  const feed = await liveFeed(rss("a", "b", "c"));
  const mail = mboxOf(...messages("a", "b", "c"));
  const daemon = await Daemon.synced({ mail });
  const groups = [GROUP, (await daemon.post("/feeds", { url: feed.url })).id];
  for (const group of groups) await daemon.mark(group, "1-2", ["read", "tick"]);

  await loseDatabase(daemon);
  write(mail.file, mbox(...messages("d", "c", "b")));
  // This also gives b and c other dates.
  feed.document = rss("b", "c", "d");
  await (await daemon.start()).sync();
  for (const group of groups) {
    expect(await summary(daemon, group)).toEqual(["2 b read tick", "3 c", "4 d"]);
    await daemon.mark(group, "1-4", [], ["tick"]);
    const { unread, marks } = await daemon.group(group);
    expect([unread, marks]).toEqual([2, {}]);
  }
});

test("restored marks wait for mail that is copied back after the first sync", async () => {
  const mail = onRequest(nnml({ inbox: messages("a", "b", "c") }));
  const daemon = await Daemon.synced({ mail });
  await daemon.mark(GROUP, "1-2", ["read", "tick"]);
  await loseDatabase(daemon);
  const [file, aside] = [join(mail.directory, "inbox/2"), join(daemon.home, "aside")];
  renameSync(file, aside);
  await (await daemon.start()).sync();
  renameSync(aside, file);
  await daemon.sync();
  expect(await summary(daemon, GROUP)).toEqual(["1 a read tick", "2 b read tick", "3 c"]);
});

test("marks stay with their messages when an nnml group is compacted before a restore", async () => {
  const mail = onRequest(nnml({ inbox: [null, ...messages("a"), null, ...messages("b", "c")] }));
  const daemon = await Daemon.synced({ mail });
  await daemon.mark(GROUP, 2, ["read"]);
  await daemon.mark(GROUP, 4, ["tick"]);
  await loseDatabase(daemon);
  rmSync(join(mail.directory, "inbox"), { recursive: true });
  for (const [index, text] of messages("a", "b", "c", "d").entries())
    write(join(mail.directory, `inbox/${index + 1}`), text);
  await (await daemon.start()).sync();
  expect(await summary(daemon, GROUP)).toEqual(["2 a read", "4 b tick", "5 c", "6 d"]);
});

test("an absent article keeps its tick over a restore, and an undo reaches it", async () => {
  const mail = onRequest(nnml({ inbox: messages("a", "b", "c") }));
  const daemon = await Daemon.synced({ mail });
  await daemon.mark(GROUP, 2, ["tick"]);
  await daemon.mark(GROUP, "1-2", ["read", "dormant"]);
  const [file, aside] = [join(mail.directory, "inbox/2"), join(daemon.home, "aside")];
  renameSync(file, aside);
  await daemon.sync();
  await daemon.post("/undo");
  await loseDatabase(daemon);
  expect(newsrcOf(daemon).groups[GROUP].absent).toEqual({ 2: ["tick"] });
  await (await daemon.start()).sync();
  renameSync(aside, file);
  await daemon.sync();
  expect(await summary(daemon, GROUP)).toEqual(["1 a", "2 b tick", "3 c"]);
});

const written = newsrc({ read: "1, 3", marks: { "label:é": "2" } });

test.each([
  ["a byte-order mark and CRLF", `\ufeff${written.replaceAll("\n", "\r\n")}\r\n`],
  ["UTF-16", Buffer.from(`\ufeff${written}`, "utf16le")],
  ["Latin-1", Buffer.from(written, "latin1")],
])("a newsrc.json saved with %s is restored", async (_, bytes) => {
  const daemon = new Daemon({ servers: { mail: onRequest(nnml({ inbox: messages("a", "b", "c") })) } });
  write(newsrcFile(daemon), bytes);
  await (await daemon.start()).sync();
  expect(await summary(daemon, GROUP)).toEqual(["1 a read", "2 b label:é", "3 c read"]);
});

test("a damaged newsrc.json stops the start and is left as it is, until it is mended", async () => {
  const daemon = new Daemon({ servers: { mail: onRequest(nnml({ inbox: messages("a") })) } });
  for (const [text, cause] of [
    [written.slice(0, -10), /JSON/],
    ["null", /object/],
    [newsrc({ read: "5-1" }), /runs backwards/],
    [newsrc({ raed: "1" }), /raed/],
    [newsrc({ numbered: { numbers: "1-2", fingerprints: "a" } }), /one fingerprint for each number/],
    [written.replace('"version": 1', '"version": 2'), /version/],
  ]) {
    write(newsrcFile(daemon), text);
    await expect(daemon.start()).rejects.toThrow(/newsrc\.json cannot be restored.*Mend it/s);
    expect(daemon.log).toMatch(cause);
    expect(readFileSync(newsrcFile(daemon), "utf8")).toBe(text);
  }
  write(newsrcFile(daemon), written);
  await (await daemon.start()).sync();
  expect(await summary(daemon, GROUP)).toEqual(["1 a read"]);
});
