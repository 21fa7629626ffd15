import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { at, Daemon } from "../../support/daemon.ts";
import { mbox, message, nnml } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { maildirOf } from "../delivery/setup.ts";

const letters = (...names) => names.map((name) => message(name));
const summary = async (daemon, id) =>
  (await daemon.articles(id)).map(({ subject, marks }) => [subject, ...marks].join(" "));
const move = (daemon, from, articles, to) => daemon.post(at(from, "/move"), { articles, to });

test("an expire mark that reading set does not follow an article out of auto-expiry", async () => {
  const daemon = await Daemon.synced({
    mail: nnml({ inbox: letters("a", "b"), kept: letters("y"), list: letters("z") }),
  });
  for (const id of ["mail:inbox", "mail:list"]) await daemon.patch(at(id), { parameters: { "auto-expire": true } });
  await daemon.mark("mail:inbox", "1-2", ["read"]);
  await daemon.post(at("mail:inbox", "/copy"), { articles: "2", to: "mail:kept" });
  await move(daemon, "mail:inbox", "1", "mail:kept");
  await move(daemon, "mail:inbox", "2", "mail:list");
  expect(await summary(daemon, "mail:kept")).toEqual(["On y", "On b read", "On a read"]);
  expect(await summary(daemon, "mail:list")).toEqual(["On z", "On b expire read"]);
});

test("expiry follows its target through a renaming", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ one: letters("a"), two: letters("b"), attic: letters("z") }) });
  const parameters = { "total-expire": true, "expiry-wait": 0 };
  await daemon.patch(at("mail:one"), { parameters: { ...parameters, "expiry-target": "attic" } });
  await daemon.patch(at("mail:two"), { topic: "Old" });
  await daemon.patch(at("mail:attic"), { topic: "Old" });
  await daemon.patch("/topics/Old", { parameters: { ...parameters, "expiry-target": "mail:attic" } });
  for (const id of ["mail:one", "mail:two"]) await daemon.mark(id, 1, ["read"]);
  await daemon.patch(at("mail:attic"), { name: "loft" });
  await daemon.post("/expire");
  expect(await summary(daemon, "mail:loft")).toEqual(["On z", "On a read", "On b read"]);
});

test("a move takes an article whose file has changed since the last sync, as it is now", async () => {
  const mail = nnml({ inbox: letters("a", "b"), kept: letters("z") });
  const daemon = await Daemon.synced({ mail });
  write(join(mail.directory, "inbox/1"), message("a", { body: "Edited by hand.\n" }));
  renameSync(join(mail.directory, "inbox/2"), join(mail.directory, "inbox/7"));
  await move(daemon, "mail:inbox", "1-2", "mail:kept");
  expect(await summary(daemon, "mail:inbox")).toEqual([]);
  expect(await summary(daemon, "mail:kept")).toEqual(["On z", "On a", "On b"]);
  expect(readFileSync(join(mail.directory, "kept/2"), "utf8")).toContain("Edited by hand.");
});

test("articles that a target refuses are free again, and do not follow later", async () => {
  const [one, two] = [nnml({ inbox: letters("a", "b"), kept: letters("y") }), nnml({})];
  // A link out of a store is read, but not written.
  symlinkSync(join(nnml({ shut: letters("z") }).directory, "shut"), join(two.directory, "shut"));
  const daemon = await Daemon.synced({ one, two });
  await expect(move(daemon, "one:inbox", "1-2", "two:shut")).rejects.toThrow(/shut/);
  await move(daemon, "one:inbox", "1", "one:kept");
  await daemon.sync();
  await daemon.idle();
  expect(await summary(daemon, "one:inbox")).toEqual(["On b"]);
  expect(await summary(daemon, "two:shut")).toEqual(["On z"]);
});

test("an import that cannot carry dormant marks over does not let those articles expire", async () => {
  const directory = scratch();
  write(join(directory, "list/cur/1700000000.a.host:2,S"), message("a"));
  for (const name of ["new", "tmp"]) mkdirSync(join(directory, "list", name));
  const daemon = await Daemon.synced({ mail: { backend: "nnmaildir", directory } });
  const group =
    '("nnmaildir+mail:list" 3 (1) ((dormant 1)) (nnmaildir "mail") ((total-expire . t) (expiry-wait . immediate)))';
  const newsrc = write(join(daemon.home, "newsrc.eld"), `(setq gnus-newsrc-alist '(${group}))`);
  expect((await daemon.cli("import", "gnus", newsrc, "--expire")).stdout).toContain("expiry-wait is never");
  expect((await daemon.post("/expire")).groups).toEqual([]);
  expect(await summary(daemon, "mail:list")).toEqual(["On a read"]);
});

test("a move between two names of one folder is refused, and changes nothing", async () => {
  const { directory } = nnml({ inbox: letters("a"), kept: letters("z") });
  const [link, maildir] = [join(scratch(), "link"), maildirOf({ "new/1.host": message("a") })];
  const folders = scratch();
  const file = write(join(folders, "inbox"), mbox(message("a")));
  symlinkSync(directory, link);
  const daemon = await Daemon.synced({
    ml: { backend: "nnml", directory },
    mh: { backend: "nnmh", directory: link },
    dir1: { backend: "nnmaildir", directory: maildir },
    dir2: { backend: "nnmaildir", directory: maildir },
    box: { backend: "nnmbox", file },
    folder: { backend: "nnfolder", directory: folders },
  });
  for (const [from, to] of [
    ["ml", "mh"],
    ["dir1", "dir2"],
    ["box", "folder"],
  ]) {
    await expect(move(daemon, `${from}:inbox`, "1", `${to}:inbox`)).rejects.toThrow(/409.*one folder under two names/);
    await daemon.sync();
    for (const server of [from, to]) expect(await summary(daemon, `${server}:inbox`)).toEqual(["On a"]);
  }
  await move(daemon, "ml:inbox", "1", "mh:kept");
  await daemon.sync();
  expect([await summary(daemon, "mh:inbox"), await summary(daemon, "ml:kept")]).toEqual([[], ["On z", "On a"]]);
});

test("imported expiry parameters do nothing until they are asked for, even those that waited for a server", async () => {
  const mail = nnml({ own: letters("a"), inherits: letters("b"), attic: letters("z") });
  const daemon = await new Daemon().start();
  const terms = '((total-expire . t) (expiry-wait . 0) (expiry-target . "nnml:attic"))';
  const newsrc = write(
    join(daemon.home, "newsrc.eld"),
    `(setq gnus-newsrc-alist '(("nnml:own" 3 (1) nil (nnml "") ${terms}) ("nnml:inherits" 3 (1) nil (nnml "")))
      gnus-topic-topology '(("Gnus") (("Old" visible nil ${terms}))) gnus-topic-alist '(("Old" "nnml:inherits")))`,
  );
  expect((await daemon.cli("import", "gnus", newsrc)).stdout).toMatch(/Expiry is off.*--expire/);
  daemon.configure({ servers: { nnml: mail } });
  await (await daemon.restart()).sync();
  expect((await daemon.cli("expire")).stdout.match(/would be moved to nnml:attic, but expiry-paused/g)).toHaveLength(2);
  expect(await summary(daemon, "nnml:attic")).toEqual(["On z"]);

  expect((await daemon.cli("import", "gnus", newsrc, "--expire")).stdout).toMatch(/Expiry is on/);
  await daemon.post("/expire");
  expect((await summary(daemon, "nnml:attic")).sort()).toEqual(["On a read", "On b read", "On z"]);
});

test("an article that is ticked under one name of its folder does not expire under the other", async () => {
  const store = nnml({ inbox: letters("a", "b") });
  const daemon = await Daemon.synced({ one: store, two: store });
  await daemon.mark("two:inbox", 1, ["tick"]);
  await daemon.mark("one:inbox", "1-2", ["expire"]);
  await daemon.patch(at("one:inbox"), { parameters: { "expiry-wait": 0 } });
  await daemon.post("/expire");
  await daemon.sync();
  expect(await summary(daemon, "two:inbox")).toEqual(["On a tick"]);
});

test("a group that only looks empty is not deleted without force", async () => {
  const mail = nnml({ forgotten: letters("a"), packed: [] });
  write(join(mail.directory, "packed/1.bz2"), "BZh");
  const daemon = await Daemon.synced({ mail });
  await daemon.post(at("mail:forgotten", "/forget"), { articles: "1" });
  await expect(daemon.call("DELETE", at("mail:forgotten", "?source=true"))).rejects.toThrow(/409.*forgotten here/);
  await expect(daemon.call("DELETE", at("mail:packed", "?source=true"))).rejects.toThrow(/409.*bz2/);
  await daemon.sync();
  expect([await summary(daemon, "mail:forgotten"), readdirSync(join(mail.directory, "forgotten"))]).toEqual([
    [],
    ["1"],
  ]);
});

test("new mail that looks like an expunged message is not deleted in its turn", async () => {
  const mail = nnml({ inbox: letters("a", "b") });
  const daemon = await Daemon.synced({ mail });
  await daemon.mark("mail:inbox", 1, ["deleted", "expire"]);
  await daemon.post(at("mail:inbox", "/expunge"), {});
  write(join(mail.directory, "inbox/3"), message("a", { body: "Other words.\n" }));
  await daemon.sync();
  expect(await summary(daemon, "mail:inbox")).toEqual(["On b", "On a"]);
});

test("a message that looks like a mail program's own state is still an article after a move to an mbox", async () => {
  const state = message("s", { Subject: "FOLDER INTERNAL DATA", "X-IMAP": "1 2" });
  const file = write(join(scratch(), "mbox"), "");
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [state] }), box: { backend: "nnmbox", file } });
  await move(daemon, "mail:inbox", "1", "box:inbox");
  expect(await summary(daemon, "box:inbox")).toEqual(["FOLDER INTERNAL DATA"]);
});
