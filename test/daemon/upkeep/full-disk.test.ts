import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, chmodSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { at, Daemon } from "../../support/daemon.ts";
import { mbox, message, nnml, rss } from "../../support/messages.ts";
import { newsServer } from "../../support/news-server.ts";
import { scratch, write } from "../../support/scratch.ts";
import { smtpServer } from "../../support/smtp-server.ts";
import { liveFeed, summary } from "../setup.ts";
import { doctor } from "./setup.ts";

const succeeds = (command, ...args) => spawnSync(command, args).status === 0;
const mayMount = succeeds("unshare", "--mount", "mount", "-t", "tmpfs", "tmpfs", tmpdir());

function mountSmallDisk(folder) {
  mkdirSync(folder);
  execFileSync("mount", ["-t", "tmpfs", "-o", "size=24m,mode=700", "tmpfs", folder]);
  onTestFinished(() => void execFileSync("umount", ["--lazy", folder]));
}

const fileSizeLimit = {
  prepare() {},
  fill: ({ child }) => execFileSync("prlimit", [`--pid=${child.pid}`, "--fsize=0:"]),
  free: ({ child }) => execFileSync("prlimit", [`--pid=${child.pid}`, "--fsize=unlimited:"]),
  words: /data folder .* cannot be written to: .*quota/,
};

const smallDisk = {
  prepare: ({ dataDir }) => mountSmallDisk(dataDir),
  async fill(daemon) {
    expect(() => writeFileSync(join(daemon.dataDir, "ballast"), Buffer.alloc(32 << 20))).toThrow(/ENOSPC/);
    // The last page of the log may still have room for a change.
    await expect
      .poll(() => daemon.patch(at("mail:inbox"), { parameters: { n: Math.random() } }).catch(() => "full"))
      .toBe("full");
  },
  free: ({ dataDir }) => rmSync(join(dataDir, "ballast")),
  words: /data folder .* cannot be written to: its disk is full/,
};

async function outlasts(disk) {
  const [news, smtp, feed] = [await newsServer(), await smtpServer(), await liveFeed(rss("a"))];
  news.add("talk", "a", "b");
  const spool = write(join(scratch(), "spool"), "");
  const mail = {
    ...nnml({ inbox: [message("a")], kept: [message("k")] }),
    sources: [{ type: "file", path: spool }],
    split: "inbox",
  };
  const daemon = new Daemon({
    prefetch: 0,
    servers: { news: news.config, feeds: feed.config, mail },
    identities: { default: { address: "ada@example.org", smtp: smtp.options } },
  });
  disk.prepare(daemon);
  await (await daemon.start()).sync();
  await daemon.mark("news:talk", 1, ["tick"]);
  await daemon.article("news:talk", 1);
  const draft = await daemon.post("/drafts", { kind: "new", headers: { to: "bea@example.org" } });
  await daemon.idle();

  await disk.fill(daemon);
  news.add("talk", "c");
  feed.document = rss("a", "b");
  appendFileSync(spool, mbox(message("b")));
  write(join(daemon.home, "scores/all.SCORE"), '(("subject" ("On b" 7 nil s)))');
  await expect(daemon.mark("news:talk", 2, ["read"])).rejects.toMatchObject({
    status: 507,
    message: expect.stringMatching(disk.words),
  });
  await expect(daemon.post(`/drafts/${draft.id}/send`)).rejects.toMatchObject({ status: 507 });
  await expect(daemon.post(at("mail:inbox", "/move"), { articles: "1", to: "mail:kept" })).rejects.toMatchObject({
    status: 507,
  });
  expect(new Set((await daemon.sync()).errors.map(({ server }) => server))).toEqual(new Set(["news", "feeds", "mail"]));
  expect(await daemon.cli("mark", "news:talk", "2", "read")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(disk.words),
  });
  expect((await daemon.cli("status")).stdout).toMatch(disk.words);
  expect((await doctor(daemon)).problems).toContainEqual(expect.stringMatching(disk.words));
  for (const number of [1, 2]) expect((await daemon.article("news:talk", number)).text).toMatch(/^Words/);
  expect((await daemon.get("/search?q=group:mail:kept")).total).toBe(1);

  disk.free(daemon);
  const state = () => Promise.all(["news:talk", "feeds:kiln", "mail:inbox"].map((group) => summary(daemon, group)));
  const expected = [
    ["1 a tick", "2 b", "3 c"],
    ["1 a", "2 b"],
    ["1 a", "2 b"],
  ];
  await expect.poll(state).toEqual(expected);
  await daemon.idle();
  expect(await daemon.get("/status")).toMatchObject({
    storage: { error: null },
    scoring: { error: null },
    search: { error: null },
  });
  expect((await daemon.article("news:talk", 2)).score).toBe(7);
  await daemon.post(`/drafts/${draft.id}/send`);
  expect(smtp.taken).toHaveLength(1);
  await (await daemon.restart("SIGKILL")).sync();
  expect([await state(), await doctor(daemon)]).toEqual([expected, { status: 0, problems: [] }]);
}

test.runIf(succeeds("prlimit", "--version"))(
  "while no file can be written, it says so and is read; then work resumes",
  () => outlasts(fileSizeLimit),
);

test.runIf(mayMount)("so it does on a disk that is really full", () => outlasts(smallDisk));

test.runIf(mayMount)("a start or a backup without room fails clearly, and leaves nothing half made", async () => {
  const daemon = new Daemon({ servers: { mail: nnml({ inbox: [message("a")] }) } });
  smallDisk.prepare(daemon);
  await (await daemon.start()).sync();
  await daemon.mark("mail:inbox", 1, ["tick"]);
  await smallDisk.fill(daemon);
  expect((await daemon.cli("backup", "data/backups/one")).stderr).toMatch(/No backup was written.*disk is full/);
  expect(readdirSync(join(daemon.dataDir, "backups"))).toEqual([]);
  await expect(daemon.restart("SIGKILL")).rejects.toThrow(smallDisk.words);
  smallDisk.free(daemon);
  expect(await summary(await daemon.start(), "mail:inbox")).toEqual(["1 a tick"]);
});

// Permissions do not stop root.
const isRoot = process.getuid() === 0;

test.runIf(mayMount || !isRoot)("a folder that is read-only is named, and is as it was once it is not", async () => {
  const daemon = new Daemon({ servers: { mail: nnml({ inbox: [message("a")] }) } });
  if (isRoot) mountSmallDisk(daemon.dataDir);
  const allowWriting = (may) =>
    isRoot
      ? execFileSync("mount", ["-o", `remount,${may ? "rw" : "ro"}`, daemon.dataDir])
      : chmodSync(daemon.dataDir, may ? 0o700 : 0o500);
  await (await daemon.start()).sync();
  await daemon.mark("mail:inbox", 1, ["tick"]);
  await daemon.stop("SIGKILL");
  allowWriting(false);
  const words = /data folder .* cannot be written to: it is read-only/;
  await expect(daemon.start()).rejects.toThrow(words);
  expect((await doctor(daemon)).problems).toContainEqual(expect.stringMatching(words));
  allowWriting(true);
  expect(await summary(await daemon.start(), "mail:inbox")).toEqual(["1 a tick"]);
});

test.runIf(!isRoot)("a folder that becomes read-only under a running daemon is named too", async () => {
  const identities = { default: { address: "ada@example.org", sendmail: "false" } };
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("a")] }) }, { identities });
  const error = async () => (await daemon.get("/status")).storage.error;
  chmodSync(daemon.dataDir, 0o500);
  await expect(daemon.post("/drafts", { kind: "new" })).rejects.toThrow(/507 .*permission is denied.*drafts/);
  await daemon.mark("mail:inbox", 1, ["tick"]);
  await expect.poll(error).toMatch(/it is read-only/);
  chmodSync(daemon.dataDir, 0o700);
  await expect.poll(error).toBeNull();
  expect(await summary(await daemon.restart("SIGKILL"), "mail:inbox")).toEqual(["1 a tick"]);
});
