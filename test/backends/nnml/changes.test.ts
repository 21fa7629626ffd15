import { linkSync, renameSync, rmSync, symlinkSync, truncateSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { FolderWatch } from "../../../backends/local/folder-watch.ts";
import nnml from "../../../backends/nnml/index.ts";
import { limits } from "../../../formats/limits.ts";
import { signal } from "../../support/backend.ts";
import { follow } from "../../support/local-stores.ts";
import { message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";

/** An inbox of `{ file: name of its message }`. */
function inbox(files) {
  const directory = scratch();
  const path = (file) => join(directory, "inbox", String(file));
  for (const [file, name] of Object.entries(files)) write(path(file), message(name));
  const replace = (file, content) => renameSync(write(path("new"), content), path(file));
  return Object.assign(follow(nnml, { directory }), { path, replace });
}

const many = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [n + 2, `m${n}`]));

test("articles keep their numbers, in order, and stray files are passed over", async () => {
  const store = inbox({ 10: "b", 9: "a", 3_000_000_000: "c", "9~": "x", "#9#": "x", 0: "x", "4.txt": "x" });
  expect(await store.sync()).toMatchObject({ numbers: [9, 10, 3_000_000_000], problems: [] });
});

test("new, gap-filling and removed files are noticed without a listing", async () => {
  const store = inbox({ 1: "a", 5: "b" });
  const { keys } = await store.sync();
  write(store.path(3), message("c"));
  write(store.path(6), message("d"));
  rmSync(store.path(1));
  expect(await store.sync()).toMatchObject({ numbers: [3, 6], gone: [keys[0]], startsListing: false });
});

test("a sync with nothing new reads neither the folder nor its files", async () => {
  const store = inbox({ 1: "a" });
  await store.sync();
  store.calls.length = 0;
  await store.names();
  expect((await store.sync()).batches).toEqual([]);
  expect(store.calls).toEqual([]);
});

test("files that come hard on the heels of a sync are all noticed", async () => {
  const store = inbox({ 1: "a" });
  for (let number = 2; number < 12; number++) {
    await store.sync();
    write(store.path(number), message(`m${number}`));
    expect((await store.sync()).numbers).toEqual([number]);
  }
});

test("an edited article keeps its key, and one that was only touched or compressed is no news", async () => {
  const store = inbox({ 1: "a", 2: "b", 3: "c" });
  const { keys, articles } = await store.sync();
  store.replace(1, message("a", { Subject: "Edited" }));
  utimesSync(store.path(2), 1, 1);
  write(store.path("3.gz"), gzipSync(message("c")));
  rmSync(store.path(3));
  expect(await store.sync()).toMatchObject({ keys: [keys[0]], subjects: ["Edited"], gone: [], startsListing: false });
  expect(await store.text(articles[2])).toBe(message("c"));
});

test("a file that was written over is noticed, though nobody asked for a watch", async () => {
  const store = inbox({ 1: "a" });
  await store.sync();
  write(store.path(1), message("a", { Subject: "Edited" }));
  await expect.poll(async () => (await store.sync()).subjects).toEqual(["Edited"]);
});

test("where a folder cannot be watched, every sync looks at its files", async () => {
  const store = inbox({ 1: "a" });
  const cover = vi.spyOn(FolderWatch.prototype, "cover").mockReturnValue();
  onTestFinished(() => cover.mockRestore());
  await store.sync();
  write(store.path(1), message("a", { Subject: "Edited" }));
  expect((await store.sync()).subjects).toEqual(["Edited"]);
});

test("a write that the watch cannot see is noticed within the hour", async () => {
  const store = inbox({ 1: "a" });
  const elsewhere = join(scratch(), "link");
  linkSync(store.path(1), elsewhere);
  await store.sync();
  write(elsewhere, message("a", { Subject: "Edited" }));
  store.pass(3_600_000);
  expect((await store.sync()).subjects).toEqual(["Edited"]);
});

test("another message under a known number is another article", async () => {
  const store = inbox({ 1: "a", 2: "b" });
  const first = await store.sync();
  write(store.path(1), message("c"));
  await expect(store.text(first.articles[0])).rejects.toMatchObject({ fault: "gone" });
  const second = await store.sync();
  expect(second).toMatchObject({ subjects: ["On c", "On b"], endsListing: true, renumbered: false });
  expect(second.keys.map((key) => first.keys.includes(key))).toEqual([false, true]);
});

test("a compaction is a listing in which no key passes to another message", async () => {
  const store = inbox({ 1: "a", 3: "b", 4: "c" });
  const first = await store.sync();
  renameSync(store.path(3), store.path(2));
  renameSync(store.path(4), store.path(3));
  const second = await store.sync();
  expect(second).toMatchObject({ numbers: [1, 2, 3], startsListing: true, endsListing: true, renumbered: true });
  expect(second.keys.map((key) => first.keys.includes(key))).toEqual([true, false, false]);
  expect(second.gone).toEqual([]);
});

test("a message that moves to a higher number is listed, not dropped and added", async () => {
  const store = inbox({ 1: "a", 2: "b" });
  await store.sync();
  renameSync(store.path(1), store.path(3));
  expect(await store.sync()).toMatchObject({ subjects: ["On b", "On a"], endsListing: true, renumbered: false });
});

test("an import and a listing both resume after a restart", async () => {
  const store = inbox(many(203));
  expect(await store.syncOneBatch()).toMatchObject({ articles: { length: 200 }, remaining: 3 });
  store.restart();
  expect((await store.sync()).numbers).toEqual([202, 203, 204]);
  renameSync(store.path(2), store.path(1));
  expect((await store.syncOneBatch()).startsListing).toBe(true);
  store.restart();
  expect(await store.sync()).toMatchObject({ numbers: [202, 203, 204], startsListing: false, endsListing: true });
});

test("a listing does not end while files are being moved", async () => {
  const store = inbox(many(203));
  await store.sync();
  renameSync(store.path(2), store.path(1));
  const ended = [];
  let listed = [];
  for await (const batch of store.backend.changes("inbox", store.cursors.get("inbox"), signal)) {
    if (listed.length === 0) renameSync(store.path(204), store.path(2));
    listed = [...(batch.startsListing ? [] : listed), ...batch.articles];
    if (batch.endsListing) ended.push(listed.map(({ number }) => number));
  }
  expect(ended).toEqual([Array.from({ length: 203 }, (_, n) => n + 1)]);
});

test("a lost journal costs one listing under the same keys", async () => {
  const store = inbox({ 1: "a", 2: "b" });
  const { keys } = await store.sync();
  rmSync(store.context.directory, { recursive: true });
  store.restart();
  expect(await store.sync()).toMatchObject({ keys, startsListing: true, endsListing: true });
});

test.each([
  ["gzip data is damaged", "2.gz", (path) => write(path, gzipSync(message("b")).subarray(0, 30))],
  [".bz2 files are not supported", "2.bz2", (path) => write(path, "BZh")],
  ["the file is empty", "2", (path) => write(path, "")],
  ["leads nowhere", "2", (path) => symlinkSync("nowhere", path)],
  ["larger than the limit", "2", (path) => truncateSync(write(path, "x"), limits.messageBytes + 1)],
  [
    "larger than the limit",
    "2.gz",
    (path) => write(path, gzipSync(Buffer.alloc(limits.messageBytes + 1), { level: 1 })),
  ],
])("a bad article costs only itself and is tried again: %s (%s)", async (reason, file, spoil) => {
  const store = inbox({ 1: "a", 3: "c" });
  spoil(store.path(file));
  const problems = [expect.stringContaining(reason)];
  expect(await store.sync()).toMatchObject({ numbers: [1, 3], problems });
  expect(await store.sync()).toMatchObject({ numbers: [], problems });
  store.replace(2, message("b"));
  expect(await store.sync()).toMatchObject({ numbers: [2], problems: [] });
});

test("deleting a file that was never readable is news, once", async () => {
  const store = inbox({ 1: "a" });
  write(store.path(2), "");
  const { cursor } = await store.sync();
  store.restart();
  rmSync(store.path(2));
  const after = await store.sync();
  expect(after.problems).toEqual([]);
  expect(after.cursor).not.toBe(cursor);
  expect((await store.sync()).batches).toEqual([]);
});

test("a known article that cannot be read keeps a listing open, so that it keeps its marks", async () => {
  const store = inbox({ 1: "a", 2: "b" });
  const { keys } = await store.sync();
  store.replace(1, "");
  store.replace(2, message("c"));
  expect(await store.sync()).toMatchObject({ startsListing: true, endsListing: false, gone: [] });
  write(store.path(1), message("a"));
  expect(await store.sync()).toMatchObject({ keys: [keys[0]], endsListing: true });
});
