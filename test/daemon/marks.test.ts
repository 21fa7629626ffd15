import { expect, test } from "vitest";
import { at, Daemon, numbers } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";
import { id, messages, onRequest, summary } from "./setup.ts";

const GROUP = "mail:inbox";
const inbox = (texts) => Daemon.synced({ mail: onRequest(nnml({ inbox: texts })) });
const many = (count) => Array.from({ length: count }, (_, index) => message(`n${index}`));

test("every mark and label is independent of the others, and outlives a kill", async () => {
  const marks = `tick dormant expire reply forward save cache download killed bookmark unsend seen recent spam process
    deleted edited resent retried label:todo label:__proto__`.split(/\s+/);
  marks.push(`label:à lire, "vite" %'`);
  const daemon = await inbox(messages("a", "b", "c"));
  await daemon.mark(GROUP, "1-2", marks);
  await daemon.restart("SIGKILL");
  const both = Object.fromEntries(marks.map((mark) => [mark, "1-2"]));
  expect(await daemon.group(GROUP)).toMatchObject({ unread: 3, read: "", marks: both });

  for (const [index, mark] of marks.entries()) {
    await daemon.mark(GROUP, 1, [], [mark]);
    expect((await daemon.articles(GROUP))[0].marks).toEqual(marks.slice(index + 1).sort());
    expect(numbers(await daemon.articles(GROUP, `show=${encodeURIComponent(mark)}`))).toEqual([2]);
  }
  for (const bad of ["label:", "label:a\tb", "Read"]) await expect(daemon.mark(GROUP, 1, [bad])).rejects.toThrow("400");
  await expect(daemon.mark(GROUP, 1, ["tick"], ["tick"])).rejects.toThrow("both add and remove");
});

test("only the read range covers gaps, and a late arrival in one is unread", async () => {
  const news = await newsServer();
  for (const number of [1, 2, 5, 9]) news.post("craft", `n${number}`, { number });
  const daemon = await Daemon.synced({ news: onRequest(news.config) });
  await daemon.mark("news:craft", "1-1000", ["read", "save"]);
  expect(await daemon.group("news:craft")).toMatchObject({ unread: 0, read: "1-9", marks: { save: "1-2,5,9" } });

  for (const number of [7, 10]) news.post("craft", `n${number}`, { number });
  await daemon.sync();
  expect(await daemon.group("news:craft")).toMatchObject({ total: 6, unread: 2, read: "1-6,8-9" });
  await daemon.mark("news:craft", "2-4", [], ["read"]);
  expect(await daemon.group("news:craft")).toMatchObject({ unread: 3, read: "1,5-6,8-9" });
});

test("a huge sparse range is marked and unmarked exactly", async () => {
  const news = await newsServer();
  for (const number of [3, 2 ** 31 + 1, 5_000_000_000]) news.post("craft", `n${number}`, { number });
  const daemon = await Daemon.synced({ news: onRequest(news.config) });
  await daemon.mark("news:craft", `1-${Number.MAX_SAFE_INTEGER}`, ["read", "tick"]);
  await daemon.mark("news:craft", 2 ** 31 + 1, [], ["read"]);
  expect(await daemon.group("news:craft")).toMatchObject({
    unread: 1,
    read: "1-2147483648,2147483650-5000000000",
    marks: { tick: "3,2147483649,5000000000" },
  });
  await daemon.post("/undo");
  await daemon.post("/undo");
  expect(await daemon.group("news:craft")).toMatchObject({ unread: 3, read: "" });
});

test("a catch-up stops where the user did, spares ticks unless told, and is one step to undo", async () => {
  const daemon = await inbox(many(450));
  await daemon.mark(GROUP, 2, ["tick"]);
  await daemon.mark(GROUP, 300, ["dormant", "read"]);
  await daemon.post(at(GROUP, "/catchup"), { through: 448 });
  expect(numbers(await daemon.articles(GROUP, "show=unread"))).toEqual([2, 449, 450]);
  await daemon.post(at(GROUP, "/catchup"), { all: true });
  const { unread, read, marks } = await daemon.group(GROUP);
  expect([unread, read, marks]).toEqual([0, "1-450", {}]);
  expect(await daemon.threads(GROUP, "show=unread")).toEqual([]);

  await daemon.post("/undo");
  expect(await daemon.group(GROUP)).toMatchObject({ read: "1-448", marks: { tick: "2", dormant: "300" } });
  await daemon.post("/undo");
  expect(await daemon.group(GROUP)).toMatchObject({ unread: 449, read: "300" });
});

test("undo goes back over threads, groups and restarts, and skips what changed nothing", async () => {
  const thread = [
    message("a"),
    message("x"),
    message("b", { References: id("a") }),
    message("c", { References: id("b") }),
  ];
  const daemon = await Daemon.synced({ mail: onRequest(nnml({ inbox: thread, sent: messages("s") })) });
  const state = async () => [await summary(daemon, GROUP), await summary(daemon, "mail:sent")];
  const history = [];
  for (const step of [
    () => daemon.mark(GROUP, 3, ["read", "tick"]),
    () => daemon.mark("mail:sent", 1, ["label:kept"]),
    () => daemon.post(at(GROUP, "/marks"), { articles: "3", threads: true, add: ["read"], remove: ["tick"] }),
  ]) {
    history.push(await state());
    await step();
  }
  expect(await summary(daemon, GROUP)).toEqual(["1 a read", "2 x", "3 b read", "4 c read"]);
  await daemon.mark(GROUP, 1, ["read"]);

  await daemon.restart("SIGKILL");
  for (const before of history.toReversed()) {
    await daemon.post("/undo");
    expect(await state()).toEqual(before);
  }
  await expect(daemon.post("/undo")).rejects.toThrow("no change of marks to undo");
});

test("a crosspost is read in all its groups, also in one that is fetched later", async () => {
  const news = await newsServer();
  news.add("b", "own");
  news.add("a,b,late", "both");
  const daemon = await Daemon.synced({ news: onRequest({ ...news.config, subscribe: ["a", "b"] }) });
  await daemon.mark("news:a", 1, ["read", "tick"]);
  expect(await summary(daemon, "news:b")).toEqual(["1 own", "2 both read"]);
  await daemon.patch(at("news:late"), { level: 3 });
  await daemon.sync();
  expect(await daemon.group("news:late")).toMatchObject({ total: 1, unread: 0, read: "1" });

  const unread = async () => (await daemon.list("/groups", "groups")).map((group) => group.unread);
  await daemon.mark("news:b", 2, [], ["read"]);
  expect(await unread()).toEqual([1, 2, 1]);
  await daemon.post("/undo");
  expect(await unread()).toEqual([0, 1, 0]);
  await daemon.post("/undo");
  expect(await unread()).toEqual([1, 2, 1]);
});

test("two clients that mark at once keep both changes, and each hears of the other's", async () => {
  const daemon = await inbox(many(450));
  const { seq } = await daemon.get("/status");
  const clients = [await daemon.events(), await daemon.events()];
  await Promise.all([daemon.mark(GROUP, "1-420", ["read"]), daemon.mark(GROUP, "10-450", ["tick"])]);
  expect(await daemon.group(GROUP)).toMatchObject({ unread: 30, read: "1-420", marks: { tick: "10-450" } });
  expect(await daemon.articles(GROUP, "show=read&mark=tick")).toHaveLength(411);

  const changes = await daemon.list(`/changes?since=${seq}`, "changes");
  expect(new Set(changes.flatMap(({ add }) => add))).toEqual(new Set(["read", "tick"]));
  for (const frames of clients) await expect.poll(() => frames.filter((frame) => frame.seq)).toEqual(changes);
});

test("a client that reconnects gets what it missed, over a restart too", async () => {
  const daemon = await inbox(messages("a", "b"));
  const { seq } = await daemon.mark(GROUP, 1, ["read"]);
  await daemon.mark(GROUP, 2, ["tick"]);
  await daemon.restart("SIGKILL");
  const frames = await daemon.events(seq);
  await daemon.mark(GROUP, 1, [], ["read"]);
  await expect
    .poll(() => frames.filter((frame) => frame.seq))
    .toEqual([
      { seq: seq + 1, type: "marks", group: GROUP, articles: "2", add: ["tick"] },
      { seq: seq + 2, type: "marks", group: GROUP, articles: "1", remove: ["read"] },
    ]);
});
