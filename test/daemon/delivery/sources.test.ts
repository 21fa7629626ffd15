import { appendFileSync, readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { at, Daemon } from "../../support/daemon.ts";
import { mbox, message } from "../../support/messages.ts";
import { popServer } from "../../support/pop-server.ts";
import { scratch, write } from "../../support/scratch.ts";
import { contents, maildirOf, mailDaemon, spoolOf } from "./setup.ts";

const messagesOf = ({ errors }) => errors.map((error) => error.message);

test("spools, folders of them and maildirs are emptied into their groups", async () => {
  const spool = spoolOf(message("a", { body: ">From here\n" }), "Junk: \xff\0\n");
  const folder = dirname(write(join(scratch(), "lists.kiln.spool"), mbox(message("b"))));
  write(join(folder, "notes.txt"), mbox(message("not mail")));
  const maildir = maildirOf({
    "new/10.x": message("d"),
    "cur/9.x:2,FS": message("c"),
    "tmp/11.x": message("unfinished"),
  });
  const sources = [
    { type: "file", path: spool },
    { type: "directory", path: folder },
    { type: "maildir", path: maildir },
    { type: "file", path: join(folder, "none-yet") },
  ];
  const split = [{ header: "x-gnus-mail-source", match: "maildir:.*", into: "dropped" }, "inbox"];
  const daemon = await mailDaemon({ sources, split }).start();

  expect(await daemon.sync()).toMatchObject({ errors: [], warnings: [] });
  expect(await contents(daemon)).toEqual({
    inbox: ["a", expect.any(String)],
    "lists.kiln": ["b"],
    dropped: ["c read tick", "d"],
  });
  expect((await daemon.article("mail:inbox", 1)).text).toMatch(/^From here/);
  expect([readFileSync(spool, "utf8"), readdirSync(dirname(spool))]).toEqual(["", ["spool"]]);
  expect(readdirSync(maildir, { recursive: true }).sort()).toEqual(["cur", "new", "tmp", "tmp/11.x"]);
  expect(
    readdirSync(join(daemon.dataDir, "crash-boxes"), { recursive: true }).filter((name) => /\/.*\//.test(name)),
  ).toEqual([]);
  expect((await daemon.cli("sources")).stdout).toMatch(/mail +maildir:\S+ +ok/);

  appendFileSync(spool, mbox(...Array.from({ length: 2600 }, (_, index) => message(`m${index}`))));
  await daemon.sync({ group: "mail:inbox" });
  expect((await daemon.group("mail:inbox")).total).toBe(2602);
});

test("a locked, half-written or foreign file is left as it is, and costs only itself", async () => {
  const texts = { locked: mbox(message("a")), half: mbox(message("b")).slice(0, -5), foreign: "Dear diary\n\n" };
  const folder = scratch();
  for (const [name, text] of Object.entries(texts)) write(join(folder, name), text);
  write(join(folder, "locked.lock"), "");
  const paths = [...Object.keys(texts).map((name) => join(folder, name)), spoolOf(message("c"))];
  const sources = [...paths.map((path) => ({ type: "file", path })), { type: "maildir", path: join(folder, "none") }];
  const daemon = await mailDaemon({ sources, interval: "off" }).start();

  const wanted = [
    /locked is locked/,
    /half: it is half written/,
    /foreign: it is not an mbox/,
    /none\/new: it does not exist/,
  ];
  expect(messagesOf(await daemon.sync())).toEqual(wanted.map((words) => expect.stringMatching(words)));
  for (const [name, text] of Object.entries(texts)) expect(readFileSync(join(folder, name), "utf8")).toBe(text);
  expect((await daemon.get("/status")).servers.mail).toMatchObject({
    state: "error",
    error: expect.stringMatching(/foreign/),
  });
  expect(await contents(daemon)).toEqual({ inbox: ["c"] });

  rmSync(join(folder, "locked.lock"));
  utimesSync(join(folder, "half"), 1, 1);
  expect(messagesOf(await daemon.sync())).toHaveLength(2);
  expect((await contents(daemon)).inbox.sort()).toEqual(["a", "b", "c"]);
});

test("mail waits in its crash box while the store is away, even if its source is then taken out", async () => {
  const directory = join(write(join(scratch(), "disk"), "not mounted"), "Mail");
  const daemon = await mailDaemon({ directory, sources: [{ type: "file", path: spoolOf(message("a")) }] }).start();
  expect(messagesOf(await daemon.sync())).toContainEqual(expect.stringMatching(/^file:/));
  daemon.configure({ servers: { mail: { backend: "nnml", directory: scratch(), interval: "off" } } });
  await daemon.restart();
  await expect.poll(() => contents(daemon)).toEqual({ inbox: ["a"] });
});

test("a duplicate is flagged or dropped, and a Message-ID alone makes none", async () => {
  const noId = message("c", { "Message-ID": null });
  const mail = [
    message("a"),
    message("a", { Received: "by another way" }),
    message("a", { body: "Other.\n" }),
    noId,
    noId,
  ];
  const names = ["flag", "drop", "keep"];
  const spools = names.map(() => spoolOf(...mail));
  const server = (duplicates, index) => [
    duplicates,
    { backend: "nnml", directory: scratch(), duplicates, sources: [{ type: "file", path: spools[index] }] },
  ];
  const daemon = await Daemon.synced(Object.fromEntries(names.map(server)));
  for (const spool of spools) write(spool, mbox(message("a")));
  await daemon.sync();
  expect(await Promise.all(names.map(async (name) => (await contents(daemon, name)).inbox))).toEqual([
    ["a", "a label:duplicate", "a", "c", "c", "a label:duplicate"],
    ["a", "a", "c", "c"],
    ["a", "a", "a", "c", "c", "a"],
  ]);
});

test("POP mail is deleted, or left and fetched once", async () => {
  const eightBit = message("a", { body: "\xe9\xff\n.\n" });
  const noUidl = (command) => (command === "UIDL" ? "-ERR what?\r\n" : undefined);
  const taken = await popServer({ 1: eightBit, 2: eightBit }, { script: noUidl });
  const left = await popServer({ u1: message("b") });
  const split = [{ header: "subject", match: "a", into: "taken" }, "left"];
  const keys = { backend: "nnml", directory: scratch(), split, duplicates: "keep" };
  const withSources = (...sources) => ({ servers: { mail: { ...keys, sources } } });
  const daemon = await Daemon.synced(withSources(taken.source, { ...left.source, leave: true }).servers);
  const { bytes } = await daemon.request("GET", `/v1${at("mail:taken", "/articles/1/raw")}`);
  expect(bytes.toString("latin1")).toContain("\n\n\xe9\xff\n.\n");

  left.mail.set("u2", message("c"));
  await (await daemon.restart()).sync();
  expect(await contents(daemon)).toEqual({ taken: ["a", "a"], left: ["b", "c"] });
  expect([taken.mail.size, left.mail.size, left.heard.filter((each) => each.startsWith("RETR"))]).toEqual([
    0,
    2,
    ["RETR 1", "RETR 2"],
  ]);

  taken.mail.set("3", eightBit);
  daemon.configure(withSources({ ...taken.source, leave: true }, { ...left.source, leave: "1ms" }));
  await daemon.post("/config/reload");
  expect(messagesOf(await daemon.sync())).toEqual([expect.stringMatching(/has no UIDL/)]);
  expect([taken.mail.size, left.mail.size, (await contents(daemon)).left]).toEqual([1, 0, ["b", "c"]]);
});

test("sources are polled, but not with a wrong password, and not over the network while unplugged", async () => {
  const [good, wrong, spool] = [await popServer(), await popServer(), spoolOf()];
  const sources = [good.source, { ...wrong.source, password: "guess" }, { type: "file", path: spool }];
  const daemon = await mailDaemon({ sources, interval: "1s" }).start();
  const arrives = (name) => expect.poll(async () => (await contents(daemon)).inbox).toContain(name);
  for (const name of ["a", "b"]) {
    good.mail.set(name, message(name));
    await arrives(name);
  }
  expect(messagesOf(await daemon.sync())).toEqual([expect.stringMatching(/refused the login of ada/)]);
  expect(wrong.heard).toEqual(["USER ada", "PASS guess"]);
  expect((await daemon.get("/sources")).sources[1]).toMatchObject({ state: "error", nextTry: null });

  await daemon.patch("/agent", { unplugged: true });
  await daemon.sync();
  good.heard.length = 0;
  good.mail.set("c", message("c"));
  write(spool, mbox(message("d")));
  await arrives("d");
  expect(messagesOf(await daemon.sync())).toEqual([
    expect.stringMatching(/unplugged/),
    expect.stringMatching(/unplugged/),
  ]);
  expect(good.heard).toEqual([]);
  await daemon.patch("/agent", { unplugged: false });
  await arrives("c");
});

test("a server that cannot be written to takes nothing from its sources", async () => {
  const path = spoolOf(message("a"));
  const daemon = await new Daemon({
    servers: { feeds: { backend: "nnrss", sources: [{ type: "file", path }] } },
  }).start();
  expect(messagesOf(await daemon.sync())).toEqual([expect.stringMatching(/cannot be written to/)]);
  expect(readFileSync(path, "utf8")).toBe(mbox(message("a")));
});
