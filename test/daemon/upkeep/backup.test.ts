import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { Daemon } from "../../support/daemon.ts";
import { mbox, message, nnml } from "../../support/messages.ts";
import { richDaemon, stateOf } from "../../support/rich-state.ts";
import { scratch, write } from "../../support/scratch.ts";
import { summary } from "../setup.ts";
import { databaseOf, doctor, ruin, setAside, withDatabase } from "./setup.ts";

const unqueued = (state) => ({ ...state, drafts: state.drafts.map((draft) => ({ ...draft, state: "draft" })) });
const small = () => Daemon.synced({ mail: nnml({ talk: [message("a")] }) });

async function succeed(daemon, ...args) {
  const { status, stdout, stderr } = await daemon.cli(...args, "--json");
  expect([status, stderr]).toEqual([0, ""]);
  return JSON.parse(stdout);
}

test("a backup brings everything back to an empty folder, and sends nothing a second time", async () => {
  const { daemon, smtp, token } = await richDaemon();
  const before = await stateOf(daemon);
  const { folder, drafts } = await succeed(daemon, "backup", "backups/monday");
  expect([folder, drafts]).toEqual([join(daemon.home, "backups/monday"), 2]);
  for (const name of ["", ...readdirSync(folder, { recursive: true })])
    expect(statSync(join(folder, name)).mode & 0o077).toBe(0);
  await daemon.stop();
  rmSync(daemon.dataDir, { recursive: true });

  expect(await succeed(daemon, "restore", folder)).toMatchObject({
    setAside: null,
    unqueued: [2],
    tokens: ["dashboard"],
  });
  expect((await (await daemon.start()).sync()).errors).toEqual([]);
  expect(await stateOf(daemon)).toEqual(unqueued(before));
  expect((await daemon.request("GET", "/v1/groups", { headers: { authorization: `Bearer ${token}` } })).status).toBe(
    200,
  );
  expect(smtp.heard).toEqual([]);
});

test("a restore takes effect in a running daemon, has clients reload, and can be undone", async () => {
  const { daemon } = await richDaemon();
  const monday = await stateOf(daemon);
  await succeed(daemon, "backup", "monday");
  const { seq } = await daemon.mark("feeds:kiln", 3, ["label:tuesday"]);
  await daemon.call("DELETE", "/drafts/1");
  const tuesday = await stateOf(daemon);

  const restored = await daemon.reopening(() => succeed(daemon, "restore", "monday"));
  expect(await stateOf(daemon)).toEqual(unqueued(monday));
  expect((await daemon.request("GET", `/v1/changes?since=${seq}`)).status).toBe(410);
  await daemon.reopening(() => succeed(daemon, "restore", restored.setAside));
  expect(await stateOf(daemon)).toEqual(unqueued(tuesday));
  expect(await daemon.stop()).toBe(0);
});

test("a backup that is taken amid changes has all that was confirmed before it, and each draft's file", async () => {
  const daemon = await Daemon.synced(
    { mail: nnml({ talk: [message("a")] }) },
    { identities: { default: { address: "ada@example.org", sendmail: "false" } } },
  );
  const confirmed = [];
  const change = async () => {
    const label = `label:${confirmed.length}`;
    await daemon.mark("mail:talk", 1, [label]);
    confirmed.push(label);
    const { id } = await daemon.post("/drafts", { kind: "new" });
    await daemon.post(`/drafts/${id}/attachments?filename=a.txt`, "Words");
    if (id > 1) await daemon.call("DELETE", `/drafts/${id - 1}`);
  };
  await change();
  const backup = { isDone: false };
  const backingUp = succeed(daemon, "backup", "busy").finally(() => (backup.isDone = true));
  while (!backup.isDone) await change();
  await backingUp;
  await daemon.reopening(() => succeed(daemon, "restore", "busy"));
  const { marks } = await daemon.article("mail:talk", 1);
  expect(marks.toSorted()).toEqual(confirmed.slice(0, Math.max(marks.length, 1)).sort());
  expect(await doctor(daemon)).toEqual({ status: 0, problems: [] });
});

test("mail in a crash box is delivered, whether it is in the backup or has come since", async () => {
  const daemon = await small();
  await daemon.stop();
  const box = (name) => {
    const folder = join(daemon.dataDir, "crash-boxes/mail/source", name);
    write(join(folder, "origin.json"), JSON.stringify({ spool: join(daemon.home, "spool"), group: "talk" }));
    write(join(folder, "mbox"), mbox(message(name)));
    return folder;
  };
  const early = box("early");
  await succeed(daemon, "backup", "backup");
  rmSync(early, { recursive: true });
  box("late");
  await succeed(daemon, "restore", "backup");
  await (await daemon.start()).sync();
  expect(await summary(daemon, "mail:talk")).toEqual(["1 a", "2 early", "3 late"]);
});

test("what cannot be backed up or restored is refused, and changes nothing", async () => {
  const daemon = await small();
  const { folder } = await succeed(daemon, "backup", "good");
  await daemon.mark("mail:talk", 1, ["tick"]);
  const spoilt = (spoil) => {
    const copy = scratch();
    cpSync(folder, copy, { recursive: true });
    spoil(databaseOf({ dataDir: copy }));
    return copy;
  };
  for (const [args, words] of [
    [["backup", "good"], /exists, and a backup never replaces/],
    [["backup", "data/drafts/inner"], /among the files that are backed up/],
    [["restore", "nowhere"], /is not a backup/],
    [["restore", spoilt((file) => ruin(file, "articles"))], /is damaged, so nothing was changed/],
    [["restore", spoilt((file) => write(file, ""))], /is not a backup/],
    [["restore", spoilt((file) => withDatabase(file, (each) => each.pragma("user_version = 999")))], /newer release/],
  ])
    expect(await daemon.cli(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(words) });

  const config = readFileSync(daemon.configFile);
  daemon.configure({ misspelt: true });
  expect((await daemon.cli("restore", "good")).stderr).toMatch(/misspelt/);
  write(daemon.configFile, config);
  expect(await daemon.post("/storage/reopen")).toEqual({ reopening: false });
  expect([await summary(await daemon.restart(), "mail:talk"), setAside(daemon)]).toEqual([["1 a tick"], []]);
});

test("wherever a restore is cut off, the next start has the old data or the new, and the other is kept", async () => {
  const daemon = await small();
  await succeed(daemon, "backup", "backup");
  await daemon.mark("mail:talk", 1, ["tick"]);
  await daemon.stop("SIGKILL");
  const original = scratch();
  cpSync(daemon.dataDir, original, { recursive: true });
  const fuse = join(scratch(), "fuse");
  const preload = fileURLToPath(new URL("../delivery/fuse.cjs", import.meta.url));
  Object.assign(daemon.env, { FUSE: fuse, NODE_OPTIONS: `--require "${preload}"` });
  const seen = new Set();
  // A step is the moment before or after a rename, so every second one is another state.
  for (let count = 0, status = null; status !== 0; count += 2) {
    rmSync(daemon.dataDir, { recursive: true });
    cpSync(original, daemon.dataDir, { recursive: true });
    write(
      fuse,
      JSON.stringify({ count, pattern: String.raw`/replacement$|set-aside/|data/(newsrc\.json|tidings\.db)$` }),
    );
    ({ status } = await daemon.cli("restore", "backup"));
    for (const file of [fuse, `${fuse}.steps`]) rmSync(file, { force: true });
    const [line] = await summary(await daemon.start(), "mail:talk");
    await daemon.stop("SIGKILL");
    seen.add(line);
    const marksAside = setAside(daemon).map((dataDir) =>
      withDatabase(databaseOf({ dataDir }), (each) => each.prepare("SELECT marks FROM articles").pluck().get()),
    );
    expect([marksAside, existsSync(join(daemon.dataDir, "replacement"))]).toEqual([
      line === "1 a" ? ["tick"] : [],
      false,
    ]);
  }
  expect([...seen]).toEqual(["1 a tick", "1 a"]);
});
