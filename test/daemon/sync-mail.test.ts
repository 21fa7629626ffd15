import { appendFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { mbox, message, nnml } from "../support/messages.ts";
import { write } from "../support/scratch.ts";
import { loseDatabase, mboxOf, messages, onRequest, summary } from "./setup.ts";

const GROUP = "mail:inbox";

async function folder(texts) {
  const mail = onRequest(nnml({ inbox: texts }));
  return { daemon: await Daemon.synced({ mail }), file: (name) => join(mail.directory, "inbox", String(name)) };
}

test("a compaction keeps numbers and marks, and mail under a freed number is unread", async () => {
  const { daemon, file } = await folder([null, message("a"), null, message("b"), message("c")]);
  await daemon.mark(GROUP, "1-4", ["read"]);
  await daemon.mark(GROUP, 5, ["tick"]);
  for (const [index, number] of [2, 4, 5].entries()) renameSync(file(number), file(index + 1));
  write(file(4), message("d"));
  await daemon.sync();
  const compacted = ["2 a read", "4 b read", "5 c tick", "9 d"];
  expect(await summary(daemon, GROUP)).toEqual(compacted);
  expect((await daemon.article(GROUP, 4)).text).toContain("Words on b.");

  await loseDatabase(daemon);
  await (await daemon.start()).sync();
  expect(await summary(daemon, GROUP)).toEqual(compacted);
});

test("a message that leaves and returns under other numbers has its latest marks", async () => {
  const { daemon, file } = await folder(messages("a", "b"));
  for (const [from, to, mark] of [
    [1, 3, "read"],
    [3, 4, "tick"],
  ]) {
    await daemon.mark(GROUP, from, [mark]);
    rmSync(file(from));
    await daemon.sync();
    write(file(to), message("a"));
    await daemon.sync();
  }
  expect(await summary(daemon, GROUP)).toEqual(["2 b", "4 a read tick"]);
});

test("an unreadable file is the group's error, and nothing is removed", async () => {
  const { daemon, file } = await folder(messages("a", "b"));
  await daemon.mark(GROUP, 1, ["tick"]);
  rmSync(file(1));
  symlinkSync(file("nowhere"), file(1));
  write(file(3), message("c"));
  expect(await daemon.sync()).toMatchObject({ errors: [], warnings: [{ group: GROUP }] });
  expect((await daemon.group(GROUP)).error).toContain(file(1));
  expect(await summary(daemon, GROUP)).toEqual(["1 a tick", "2 b", "3 c"]);

  write(file("nowhere"), message("a"));
  await daemon.sync();
  expect(await daemon.group(GROUP)).toMatchObject({ error: null, total: 3, marks: { tick: "1" } });
});

test("a half-written message waits, and marks stay with their messages when the mbox is rewritten", async () => {
  const mail = mboxOf(...messages("a", "b", "c"));
  const daemon = await Daemon.synced({ mail });
  await daemon.mark(GROUP, "1-2", ["read"]);
  await daemon.mark(GROUP, 3, ["tick"]);
  const coming = mbox(message("d"));
  appendFileSync(mail.file, coming.slice(0, -8));
  await daemon.sync();
  expect((await daemon.group(GROUP)).total).toBe(3);
  appendFileSync(mail.file, coming.slice(-8));
  await daemon.sync();
  expect((await daemon.article(GROUP, 4)).text).toContain("Words on d.");

  write(mail.file, mbox(message("e"), message("c", { Status: "RO" }), message("b", { body: "Cut.\n" }), message("d")));
  await daemon.sync();
  expect(await summary(daemon, GROUP)).toEqual(["2 b read", "3 c tick", "4 d", "5 e"]);
  expect((await daemon.article(GROUP, 2)).text).toContain("Cut.");

  rmSync(mail.file);
  expect((await daemon.sync()).errors).toMatchObject([{ message: expect.stringContaining(mail.file) }]);
  expect((await daemon.group(GROUP)).total).toBe(4);
  write(mail.file, mbox(...messages("a", "c")));
  await daemon.sync();
  expect(await summary(daemon, GROUP)).toEqual(["1 a read", "3 c tick"]);
});

test("of two copies of a message, the one that was not forgotten survives a restore", async () => {
  const daemon = await Daemon.synced({ mail: mboxOf(...messages("a", "a")) });
  await daemon.mark(GROUP, 2, ["tick"]);
  await daemon.post(at(GROUP, "/forget"), { articles: "1" });
  await loseDatabase(daemon);
  await (await daemon.start()).sync();
  expect(await summary(daemon, GROUP)).toEqual(["2 a tick"]);
});
