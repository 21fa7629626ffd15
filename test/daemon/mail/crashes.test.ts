import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { at, Daemon } from "../../support/daemon.ts";
import { message, nnml } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { contents, fused, maildirOf } from "../delivery/setup.ts";

const MORTAL = fileURLToPath(new URL("mortal-backend.js", import.meta.url));
// Twins, and a stranger under the same Message-ID, subject and date, are the hardest to count.
const MESSAGES = [message("a"), message("a"), message("a", { body: "Other words.\n" }), message("b")];

const bodiesIn = (directory, group) =>
  readdirSync(join(directory, group))
    .filter((name) => /^\d+$/.test(name))
    .map((name) =>
      readFileSync(join(directory, group, name), "utf8")
        .split("\n\n")[1]
        .trim(),
    )
    .sort();

/** Runs `act` with a kill at step 0, then at step 1, and so on until it gets through. Gives the number of kills. */
async function killedAtEachStep(prepare, act, verify) {
  for (let step = 0; ; step++) {
    const { directory } = nnml({ inbox: MESSAGES, kept: [message("a")] });
    const fuse = join(scratch(), "fuse");
    const daemon = await Daemon.synced({ mail: { backend: MORTAL, directory, fuse } });
    await prepare(daemon);
    await daemon.idle();
    write(fuse, String(step));
    await act(daemon).catch(() => {});
    const survived = existsSync(fuse);
    rmSync(fuse, { force: true });
    await (survived ? daemon : await daemon.restart("SIGKILL")).sync();
    await daemon.idle();
    await verify(daemon, directory, survived);
    await daemon.stop("SIGKILL");
    if (survived) return step;
  }
}

test("wherever a move is cut off, every message ends up once, with its marks", { timeout: 180_000 }, async () => {
  const all = ["Other words.", "Words on a.", "Words on a.", "Words on a.", "Words on b."];
  const kills = await killedAtEachStep(
    (daemon) => daemon.mark("mail:inbox", 3, ["tick", "label:odd"]),
    (daemon) => daemon.post(at("mail:inbox", "/move"), { articles: "1-4", to: "mail:kept" }),
    async (daemon, directory) => {
      expect([bodiesIn(directory, "inbox"), bodiesIn(directory, "kept")]).toEqual([[], all]);
      expect([(await daemon.group("mail:inbox")).total, (await daemon.group("mail:kept")).total]).toEqual([0, 5]);
      const ticked = await daemon.articles("mail:kept", "show=tick");
      expect(ticked.map(({ marks }) => marks)).toEqual([["label:odd", "tick"]]);
      expect((await daemon.article("mail:kept", ticked[0].number)).text).toContain("Other words");
    },
  );
  expect(kills).toBeGreaterThanOrEqual(8);
});

test(
  "wherever an expunge is cut off, the other messages stay and the rest can go later",
  { timeout: 180_000 },
  async () => {
    const expunge = (daemon) => daemon.post(at("mail:inbox", "/expunge"));
    const kills = await killedAtEachStep(
      (daemon) => daemon.mark("mail:inbox", "1,4", ["deleted"]),
      expunge,
      async (daemon, directory) => {
        expect((await daemon.group("mail:inbox")).total).toBe(bodiesIn(directory, "inbox").length);
        await expunge(daemon);
        expect(bodiesIn(directory, "inbox")).toEqual(["Other words.", "Words on a."]);
        expect((await daemon.articles("mail:inbox")).map(({ number, marks }) => [number, marks])).toEqual([
          [2, []],
          [3, []],
        ]);
      },
    );
    expect(kills).toBeGreaterThanOrEqual(4);
  },
);

test("respooling that was cut off among twins copies the rest when it is done again", async () => {
  const { directory } = nnml({ inbox: MESSAGES, kept: [message("y")], other: [message("z")] });
  const [fuse, split] = [
    join(scratch(), "fuse"),
    [{ header: "subject", match: "a", into: { all: ["kept", "other"] } }],
  ];
  const daemon = await Daemon.synced({ mail: { backend: MORTAL, directory, fuse, split } });
  const respool = () => daemon.post(at("mail:inbox", "/respool"), { articles: "1-3" });
  await daemon.idle();
  write(fuse, "2");
  await expect(respool()).rejects.toThrow(/hang up|ECONNRESET/);
  expect(bodiesIn(directory, "other")).toEqual(["Words on a.", "Words on z."]);
  await (await daemon.restart("SIGKILL")).sync();
  await respool();
  const all = ["Other words.", "Words on a.", "Words on a."];
  expect(["inbox", "kept", "other"].map((group) => bodiesIn(directory, group))).toEqual([
    ["Words on b."],
    [...all, "Words on y."],
    [...all, "Words on z."],
  ]);
});

test("wherever a replacement in a maildir is cut off, one of the two texts is left", { timeout: 180_000 }, async () => {
  const [directory, fuse] = [maildirOf({ "cur/1.host:2,F": message("first") }), join(scratch(), "fuse")];
  const daemon = new Daemon({ servers: { mail: { backend: "nnmaildir", directory } } });
  await (await fused(daemon, fuse).start()).sync();
  const left = [];
  for (let step = 0; step < 4; step++) {
    const [{ number }] = await daemon.articles("mail:inbox");
    write(fuse, JSON.stringify({ count: step, pattern: "/cur/" }));
    const replacing = daemon.call("PUT", at("mail:inbox", `/articles/${number}/raw`), message(`v${step}`));
    await expect(replacing).rejects.toThrow(/hang up|ECONNRESET/);
    for (const file of [fuse, `${fuse}.steps`]) rmSync(file);
    await (await daemon.restart("SIGKILL")).sync();
    await daemon.idle();
    left.push(...(await contents(daemon)).inbox);
  }
  expect(left).toEqual(["first tick", "v1 tick", "v2 tick", "v3 tick"]);
});

test("a move that waits for its target can be cancelled", async () => {
  const [from, to, fuse] = [nnml({ inbox: MESSAGES }), nnml({ kept: [message("z")] }), join(scratch(), "fuse")];
  const servers = { from, to: { ...to, backend: MORTAL, fuse } };
  const daemon = await Daemon.synced(servers);
  await daemon.idle();
  write(fuse, "2");
  await expect(daemon.post(at("from:inbox", "/move"), { articles: "1-4", to: "to:kept" })).rejects.toThrow(
    /hang up|ECONNRESET/,
  );
  daemon.configure({ servers: { from } });
  await (await daemon.restart("SIGKILL")).sync();
  expect((await daemon.cli("moves")).stdout).toBe("1  move 4 articles from from:inbox to to:kept\n");
  expect((await daemon.cli("moves", "cancel", "1")).stdout).toMatch(/Gave up on 4 articles. 4 had set out/);
  expect((await daemon.cli("moves", "cancel", "1")).stderr).toMatch(/No move or copy "1" is pending/);

  daemon.configure({ servers });
  await (await daemon.restart()).sync();
  await daemon.idle();
  expect([bodiesIn(from.directory, "inbox").length, bodiesIn(to.directory, "kept").length]).toEqual([4, 2]);
  await daemon.mark("from:inbox", 1, ["deleted"]);
  expect((await daemon.post(at("from:inbox", "/expunge"))).count).toBe(1);
});
