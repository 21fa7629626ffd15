import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { at, Daemon } from "../../support/daemon.ts";
import { input } from "../../support/local-stores.ts";
import { mbox, message, nnml } from "../../support/messages.ts";
import { newsServer } from "../../support/news-server.ts";
import { write } from "../../support/scratch.ts";

const ELD = input("newsrc/newsrc.eld");
const mail = () => nnml({ inbox: ["a", "b", "c"].map((name) => message(name)), spam: [message("s")] });
const eld = (groups, more = "") => `(setq gnus-newsrc-alist '(${groups}))\n${more}`;

async function pottery() {
  const news = await newsServer();
  news.add("craft.pottery", "p1", "p2", "p3", "p4", "p5", "p6");
  for (const name of ["talk.flame", "talk.new"]) news.add(name, name);
  return news;
}

async function importFile(daemon, file, ...options) {
  const { status, stdout, stderr } = await daemon.cli("import", "gnus", file, "--json", ...options);
  expect([status, stderr]).toEqual([0, ""]);
  return JSON.parse(stdout);
}

function importText(daemon, text, ...options) {
  write(join(daemon.home, "newsrc"), text);
  return importFile(daemon, "newsrc", ...options);
}

test.each(["before", "after"])("takes in what Gnus wrote, %s the first sync", async (when) => {
  const daemon = new Daemon({ servers: { usenet: (await pottery()).config, mail: mail() } });
  if (when === "after") await (await daemon.start()).sync();
  const report = await importFile(daemon, ELD);
  if (when === "before") await daemon.start();
  await daemon.sync();

  const group = await daemon.group("usenet:craft.pottery");
  expect(group).toMatchObject({ level: 2, topic: "News/Pots∕Pans", read: "1-3,5", unread: 2 });
  // oxfmt-ignore
  expect(group.marks).toEqual({
    tick: "2", dormant: "3", reply: "1", forward: "1", save: "5", cache: "2", download: "4", killed: "1-2", bookmark: "2", seen: "1-5",
  });
  expect(group.parameters).toEqual({
    display: "all",
    "score-file": "pottery.SCORE",
    download: { when: "(or high (not long))", longLines: 300, expireDays: 30 },
    "posting-style": { name: "Ada", signature: "Fired twice" },
    "gnus-show-threads": false,
  });
  expect((await daemon.articles(group.id)).map(({ score }) => score)).toEqual([0, 0, 0, 250, -30, 0]);
  expect(await daemon.group("mail:inbox")).toMatchObject({
    level: 1,
    unread: 1,
    parameters: { "auto-expire": true, "expiry-wait": "immediate", "expiry-target": "archive:old" },
  });
  expect((await daemon.group("mail:lists.glaçure")).parameters["expiry-wait"]).toBe("never");
  const levels = ["usenet:craft.tools", "usenet:talk.new", "usenet:talk.flame", "mail:spam"].map(daemon.group);
  expect((await Promise.all(levels)).map(({ level }) => level)).toEqual([6, 8, 9, 9]);
  const paths = (await daemon.get("/topics")).topics.map(({ path }) => path);
  expect(paths).toEqual(["News", "News/Pots∕Pans", "Mail", "Mail/Listes privées", "Empty"]);

  expect(parse(report.configuration).servers).toEqual({
    archive: { backend: "nnfolder", directory: "~/Mail/archive" },
    annex: { backend: "nntp", host: "annex.example.org", port: 563, tls: "implicit" },
    work: { backend: "nnimap", host: "imap.example.org", tls: "implicit", user: "ada" },
  });
  const omitted = report.omissions.map(({ where, why }) => `${where}: ${why}`).join("\n");
  for (const part of [
    /chime.*never run/,
    /my-own-test/,
    /Sent Items: marks/,
    /Workshop: marks/,
    /crafts/,
    /no nneething/,
  ])
    expect(omitted).toMatch(part);
});

test("keeps marks until their server appears, under the name that it suggested or another", async () => {
  const [news, annex] = [await pottery(), await newsServer()];
  annex.add("local.chat", "x", "y", "z");
  const daemon = new Daemon();
  const { stdout } = await daemon.cli("import", "gnus", ELD);
  expect(stdout).toContain('native: 2 groups, kept until you add the server "news"');
  await daemon.start();
  daemon.configure({ servers: { annex: annex.config, usenet: news.config } });
  await daemon.post("/config/reload");
  await daemon.sync();
  expect(await daemon.group("annex:local.chat")).toMatchObject({ read: "1-2", marks: { tick: "1" }, topic: "News" });
  expect(await daemon.group("usenet:craft.pottery")).toMatchObject({ level: 2, unread: 2 });

  daemon.configure({ servers: { nnml: mail() } });
  await (await daemon.restart()).sync();
  expect(await daemon.group("nnml:inbox")).toMatchObject({ level: 1, unread: 1 });
});

test("a second import goes to the servers of the first, unless it is mapped anew or is a plain newsrc", async () => {
  const nntp = { backend: "nntp", host: "127.0.0.1", port: 1, interval: "off" };
  const daemon = new Daemon({ servers: { a: nntp, b: nntp } });
  const file = eld('("x" 3) ("nntp+far:y" 3 nil nil (nntp "far" (nntp-address "far.example.org")))');
  const fates = async (text, ...options) =>
    (await importText(daemon, text, ...options)).servers.map(({ server, matchedBy }) => `${server} ${matchedBy}`);
  expect(await fates(file, "--map", "native=b")).toEqual(["b hand", "far null"]);
  daemon.configure({ servers: { a: nntp, b: nntp, far: nntp } });
  await (await daemon.start()).stop();
  expect(await fates(file)).toEqual(["b earlier", "far earlier"]);
  expect(await fates("x: 1")).toEqual(["news null"]);
  expect(await fates(file, "--map", "native=a")).toEqual(["a hand", "far earlier"]);
});

test("a second import brings what changed in Gnus, and leaves what changed here", async () => {
  const daemon = await Daemon.synced({ news: (await pottery()).config });
  const id = "news:craft.pottery";
  const topics = `(setq gnus-topic-topology '(("Gnus") (("Craft"))) gnus-topic-alist '(("Craft" "craft.pottery")))`;
  const first = eld('("craft.pottery" 2 ((1 . 3)) ((tick 1 2) (score (1 . 5))) nil ((a . 1) (b . 1)))', topics);
  await importText(daemon, first);
  await daemon.mark(id, 1, [], ["read", "tick"]);
  await daemon.patch(at(id), { level: 5, parameters: { a: 7 } });
  await daemon.patch("/topics/Craft", { path: "Clay" });
  await daemon.sync();
  const mine = await daemon.group(id);
  expect((await importText(daemon, first)).omissions).toEqual([]);
  await importText(daemon, "craft.pottery: 1-2");
  const { level, topic, read, marks, parameters } = mine;
  expect(await daemon.group(id)).toMatchObject({ level, topic, read, marks, parameters });

  const later = eld('("craft.pottery" 1 ((1 . 4)) ((tick 1 4) (score (1 . 9))) nil ((a . 2) (b . 2)))', topics);
  expect((await importText(daemon, later)).omissions).toHaveLength(2);
  await daemon.sync();
  const merged = { level: 5, topic: "Clay", read: "2-4", marks: { tick: "4" }, parameters: { a: 7, b: 2 } };
  expect(await daemon.group(id)).toMatchObject(merged);
  expect((await daemon.article(id, 1)).score).toBe(9);
  expect((await daemon.get("/topics")).topics).toHaveLength(1);
});

test("marks what Gnus has seen and we have not, but nothing that arrives later, and learns nothing", async () => {
  const news = await pottery();
  news.add("craft.tools", "t1");
  const daemon = new Daemon({ scoreDir: "scores", servers: { news: news.config } });
  write(join(daemon.home, "scores/all.SCORE"), "((adapt t))");
  await (await daemon.start()).sync();
  news.add("craft.pottery", "p7");
  await importText(daemon, "craft.pottery: 1-2000000000\ncraft.tools: 1\n");
  news.add("craft.pottery", "p8");
  news.add("craft.tools", "t2");
  await daemon.sync();
  const unread = async (id) => (await daemon.articles(id, "show=unread")).map(({ subject }) => subject);
  expect([await unread("news:craft.pottery"), await unread("news:craft.tools")]).toEqual([["On p8"], ["On t2"]]);
  await daemon.idle();
  await expect(daemon.post("/undo")).rejects.toThrow(/no change/);
  await daemon.stop();
  expect(readdirSync(join(daemon.home, "scores"))).toEqual(["all.SCORE"]);
});

test("does not put Gnus's numbers on a plain mbox or a renumbered group, nor expire mail without its target", async () => {
  const news = await pottery();
  const daemon = new Daemon({ servers: { news: news.config, old: { backend: "nnmbox", file: "mbox" } } });
  write(join(daemon.home, "mbox"), mbox(message("a"), message("b")));
  await (await daemon.start()).sync();
  news.expire("craft.pottery", 2);
  news.renumber("craft.pottery");
  await daemon.sync();
  const topics = `(setq gnus-topic-topology '(("Gnus") (("Old" visible nil ((expiry-target . my-function)))))
    gnus-topic-alist '(("Old" "nnmbox:inbox")))`;
  const groups = '("craft.pottery" 3 (1 . 4)) ("nnmbox:inbox" 3 (1 . 2) nil nil ((expiry-wait . 1)))';
  const { omissions } = await importText(daemon, eld(groups, topics));
  expect(omissions.map(({ why }) => why).join()).toMatch(/renumbered.*plain mbox/);
  expect((await daemon.group("news:craft.pottery")).unread).toBe(4);
  expect(await daemon.group("old:inbox")).toMatchObject({
    unread: 2,
    read: "",
    parameters: { "expiry-wait": "never" },
  });
});

test("without a daemon it restores newsrc.json first, maps by hand, stores no killed newsgroups, and exports", async () => {
  const nntp = (host) => ({ backend: "nntp", host, port: 1, interval: "off" });
  const daemon = new Daemon({ servers: { a: nntp("127.0.0.1"), b: nntp("127.0.0.1") } });
  const killed = Array.from({ length: 20_000 }, (_, index) => `"alt.n${index}"`).join(" ");
  const file = eld(
    '("x.y" 6 (1 7)) ("x.z" 1 ((1 . 4))) ("x.new" 3) ("no good" 3)',
    `(setq gnus-killed-list '(${killed}))`,
  );
  const copy = join(daemon.dataDir, "newsrc.json");
  await importText(daemon, file, "--map", "native=a", "--dry-run");
  expect(existsSync(copy)).toBe(false);
  await importText(daemon, "kept: 1-2", "--map", "native=b");
  rmSync(join(daemon.dataDir, "tidings.db"));
  await importText(daemon, file, "--map", "native=a");
  expect(Object.keys(JSON.parse(readFileSync(copy, "utf8")).groups)).toEqual([
    "a:no good",
    "a:x.new",
    "a:x.y",
    "a:x.z",
    "b:kept",
  ]);

  const exported = await daemon.cli("export", "newsrc", "--server", "a");
  expect(exported).toMatchObject({
    stdout: "x.z: 1-4\nx.new:\nx.y! 1,7\n",
    stderr: expect.stringContaining("no good"),
  });
  expect((await daemon.cli("export", "newsrc")).stderr).toContain("Name the server: a, b");
  expect((await daemon.cli("import", "gnus", "newsrc", "--map", "nnml=a")).stderr).toContain("one of native");
  await daemon.start();
  expect((await daemon.cli("export", "newsrc", "newsrc", "--server", "b")).stderr).toContain("it exists");
  await daemon.cli("export", "newsrc", "out", "--server", "b");
  expect(readFileSync(join(daemon.home, "out"), "utf8")).toBe("kept: 1-2\n");
  expect((await daemon.request("POST", "/v1/newsrc", { body: "(setq a" })).status).toBe(400);
});
