import { renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { message, nnml, rss } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";
import { write } from "../support/scratch.ts";
import { day, id, liveFeed, mboxOf, messages, onRequest, summary, virtual } from "./setup.ts";

const ALL = "v:all";
const everything = virtual({ all: "." });

test("parts merge by date under numbers that last, with threads across them and marks both ways", async () => {
  const mail = onRequest(nnml({ one: [message("a", { Date: day(1) }), message("c", { Date: day(3) })] }));
  const old = mboxOf(message("b", { Date: day(2), References: id("a") }));
  const daemon = await Daemon.synced({ mail, old, v: everything });
  expect(await daemon.article(ALL, 2)).toMatchObject({ parent: 1, text: expect.stringContaining("Words on b.") });

  await daemon.mark(ALL, "2-3", ["read", "label:x"]);
  await daemon.mark("mail:one", "1-2", ["tick"], ["label:x"]);
  write(join(mail.directory, "one/3"), message("early", { Date: day(0) }));
  await (await daemon.restart("SIGKILL")).sync();
  expect(await summary(daemon, ALL)).toEqual(["1 a tick", "2 b label:x read", "3 c read tick", "4 early"]);
  expect(await summary(daemon, "old:inbox")).toEqual(["1 b label:x read"]);

  await daemon.post("/undo");
  await daemon.post("/undo");
  expect(await summary(daemon, ALL)).toEqual(["1 a", "2 b", "3 c", "4 early"]);
  expect(await daemon.group("old:inbox")).toMatchObject({ unread: 1, read: "" });
});

test("a crosspost shows once, and a mark reaches every copy even if one has it already", async () => {
  const news = await newsServer();
  news.add("a,b", "both");
  const mail = onRequest(nnml({ list: messages("both") }));
  const daemon = await Daemon.synced({ news: onRequest(news.config), mail, v: everything });
  await daemon.mark("mail:list", 1, ["read"]);
  expect(await summary(daemon, ALL)).toEqual(["1 both read"]);
  await daemon.post(at(ALL, "/catchup"), {});
  expect((await daemon.list("/groups", "groups")).map(({ unread }) => unread)).toEqual([0, 0, 0, 0]);

  news.cancel("both");
  await daemon.sync();
  expect(await summary(daemon, ALL)).toEqual(["1 both read"]);
});

test("parts come and go: an unsubscribed one stays, a killed one leaves, and both keep their numbers", async () => {
  const mail = onRequest(nnml({ one: messages("a"), two: messages("b"), other: messages("x") }));
  const daemon = await Daemon.synced({ mail });
  const { id: group } = await daemon.post("/virtual-groups", { name: "some", regexp: "one|two|three" });
  const after = async (change) => {
    await change;
    await daemon.sync();
    return summary(daemon, group);
  };
  expect(await after(daemon.patch(at("mail:one"), { level: 6 }))).toEqual(["1 a", "2 b"]);
  expect(await after(daemon.patch(at("mail:one"), { level: 9 }))).toEqual(["2 b"]);
  expect(await after(write(join(mail.directory, "three/1"), message("c")))).toEqual(["2 b", "3 c"]);
  await daemon.mark("mail:one", 1, ["tick"]);
  expect(await after(daemon.patch(at("mail:one"), { level: 3 }))).toEqual(["1 a tick", "2 b", "3 c"]);
  expect(await after(daemon.patch(at(group), { source: "one|other|some" }))).toEqual(["1 a tick", "4 x"]);

  await daemon.call("DELETE", at(group));
  expect(await summary(daemon, "mail:one")).toEqual(["1 a tick"]);
});

test("articles that are edited, removed and put back are followed", async () => {
  const feed = await liveFeed(rss("entry"));
  const mail = onRequest(nnml({ one: [message("a", { Date: day(0) })] }));
  write(join(mail.directory, "active"), "one 1 1 y\n");
  const daemon = await Daemon.synced({ mail, web: feed.config, v: everything });
  await daemon.mark(ALL, 2, ["read"]);
  await daemon.mark("mail:one", 1, ["save"]);

  const [file, aside] = [join(mail.directory, "one/1"), join(mail.directory, "one/aside")];
  renameSync(file, aside);
  feed.document = rss("entry").replace("On entry", "On edit");
  await daemon.sync();
  expect(await summary(daemon, ALL)).toEqual(["2 edit read"]);
  await daemon.post(at(ALL, "/catchup"), {});

  renameSync(aside, file);
  await daemon.sync();
  expect(await summary(daemon, ALL)).toEqual(["1 a save", "2 edit read"]);
  await daemon.mark("mail:one", 1, ["read"]);
  await daemon.post("/undo");
  await daemon.post("/undo");
  expect(await daemon.group(ALL)).toMatchObject({ total: 2, unread: 1, read: "2", marks: { save: "1" } });
});
