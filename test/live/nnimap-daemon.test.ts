import { expect, test } from "vitest";
import { startDovecot } from "../lab/dovecot.ts";
import { at, Daemon } from "../support/daemon.ts";
import { startProxy } from "../support/imap.ts";
import { message, nnml } from "../support/messages.ts";

const INBOX = "work:INBOX";

const marksBySubject = async (daemon, id = INBOX) =>
  Object.fromEntries((await daemon.articles(id)).map(({ subject, marks }) => [subject, marks.toSorted()]));

test("the inbox is pushed at once, and a folder that is not watched shows within the interval", async () => {
  const dovecot = await startDovecot();
  dovecot.add("Lists", "a");
  const [pushed, polled] = [
    await Daemon.synced({ work: { ...dovecot.config, interval: "1d" } }),
    await Daemon.synced({ work: { ...dovecot.config, interval: "1s", watch: [] } }),
  ];
  dovecot.add("INBOX", "b");
  dovecot.add("Lists", "c");
  await expect.poll(() => pushed.group(INBOX)).toMatchObject({ total: 1, role: "inbox" });
  await expect.poll(() => polled.group("work:Lists")).toMatchObject({ total: 2, role: null });
});

test("marks that were changed on both sides while offline are merged one by one", async () => {
  const dovecot = await startDovecot();
  dovecot.add("INBOX", "a", "b");
  dovecot.flag("INBOX", "a", "\\Flagged");
  dovecot.flag("INBOX", "b", "\\Seen");
  const daemon = await Daemon.synced({ work: dovecot.config });
  await dovecot.stop();
  await daemon.mark(INBOX, 1, ["read", "label:to do"]);
  await daemon.mark(INBOX, 2, [], ["read"]);
  await daemon.stop();
  await dovecot.start();
  dovecot.unflag("INBOX", "a", "\\Flagged");
  dovecot.flag("INBOX", "b", "\\Answered");
  await (await daemon.start()).sync();
  expect(await marksBySubject(daemon)).toEqual({ "On a": ["label:to do", "read"], "On b": ["reply"] });
  expect(dovecot.flags("INBOX")).toEqual(["\\Seen to&ACA-do", "\\Answered"]);
});

test("after a new UIDVALIDITY, articles keep their marks and none is announced as new", async () => {
  const dovecot = await startDovecot();
  dovecot.add("INBOX", "a", "b", "c");
  dovecot.expunge("INBOX", "a");
  dovecot.flag("INBOX", "c", "\\Seen");
  const daemon = await Daemon.synced({ work: dovecot.config });
  await dovecot.stop();
  const { seq } = await daemon.mark(INBOX, 2, ["tick", "bookmark"]);
  await daemon.mark(INBOX, 3, [], ["read"]);
  await daemon.stop();
  await dovecot.start();
  dovecot.renumber("INBOX");
  expect((await (await daemon.start()).sync()).errors).toEqual([]);
  expect(await marksBySubject(daemon)).toEqual({ "On b": ["bookmark", "tick"], "On c": [] });
  expect((await daemon.article(INBOX, 2)).text).toContain("Words on b");
  expect((await daemon.get(`/changes?since=${seq}`)).changes.map(({ type }) => type)).not.toContain("articles");
  await expect.poll(() => dovecot.flags("INBOX")).toEqual(["\\Flagged", ""]);
});

test("a message whose APPEND loses its reply is moved once, with or without a Message-ID", async () => {
  const dovecot = await startDovecot();
  const proxy = await startProxy(dovecot);
  const local = nnml({ old: [message("a"), message("b", { "Message-ID": null, Date: null })] });
  const daemon = await Daemon.synced({ work: proxy.config, local });
  for (const number of [1, 2]) {
    proxy.loseReplyTo(/^APPEND/);
    const moving = daemon.post(at("local:old", "/move"), { articles: String(number), to: INBOX });
    await expect(moving).rejects.toThrow(/add a message to "INBOX"/);
    await daemon.sync();
    await expect.poll(async () => (await daemon.group("local:old")).total).toBe(2 - number);
    await daemon.idle();
  }
  expect([dovecot.subjects("INBOX"), proxy.count(/^APPEND/)]).toEqual([["On a", "On b"], 2]);
});

test("Gmail's message under two labels has one read state and one virtual copy, and losing a label is archiving", async () => {
  const dovecot = await startDovecot({ settings: "imap_capability = +X-GM-EXT-1" });
  dovecot.add("INBOX", "a", "longer");
  dovecot.add("Work", "a");
  dovecot.add("Trash", "discarded");
  // The size stands in for the id that only Gmail has.
  const gmail = await startProxy(dovecot);
  gmail.onCommand = (command) => command.replace(" X-GM-MSGID", "");
  gmail.onReply = (text) => text.replace(/RFC822\.SIZE (\d+)/g, "$& X-GM-MSGID $1");
  const both = { backend: "nnvirtual", groups: { both: "^work:(INBOX|Work)$" } };
  const daemon = await Daemon.synced({ work: gmail.config, views: both });
  expect((await daemon.group("views:both")).total).toBe(2);

  await daemon.mark(INBOX, 1, ["read", "deleted"]);
  expect((await daemon.group("work:Work")).unread).toBe(0);
  const { seq } = await daemon.mark("work:Trash", 1, ["deleted"]);
  await daemon.sync();
  expect(dovecot.flags("INBOX")).toEqual(["\\Seen", ""]);
  for (const id of [INBOX, "work:Trash"]) await daemon.post(at(id, "/expunge"), {});
  const { changes } = await daemon.get(`/changes?since=${seq}`);
  expect(changes.filter(({ type }) => type === "removed").map(({ group, archived }) => [group, archived])).toEqual([
    [INBOX, true],
    ["work:Trash", undefined],
  ]);
  expect(dovecot.subjects("Work")).toEqual(["On a"]);
});
