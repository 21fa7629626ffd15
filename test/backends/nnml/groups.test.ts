import { mkdirSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import nnml from "../../../backends/nnml/index.ts";
import { expectAsInGnus, follow, input } from "../../support/local-stores.ts";
import { message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";

function storeOf(files) {
  const directory = join(scratch(), "Mail");
  for (const [path, text] of Object.entries(files)) write(join(directory, path), text);
  return Object.assign(follow(nnml, { directory }), { directory });
}

const a = message("a");

test("a store that Gnus wrote reads as in Gnus", async () => {
  await expectAsInGnus(follow(nnml, { directory: input("stores/nnml") }), "nnml");
});

test("groups are nested, dotted or numeric folders, and folders of other things are none", async () => {
  const store = storeOf({ "a/1": a, "a/2/7": a, "b.c/1": a, "d/e/.overview": "", "notes/todo.txt": "", ".git/1": a });
  mkdirSync(join(store.directory, "empty"));
  expect(await store.names()).toEqual(["a", "a.2", "b.c", "d.e", "empty"]);
  expect((await store.sync("a")).numbers).toEqual([1]);
  expect((await store.sync("a.2")).numbers).toEqual([7]);
});

test("a folder stays a group when its last article is moved away", async () => {
  const store = storeOf({ "inbox/1": a, "inbox/old/1": message("b") });
  const { keys } = await store.sync();
  renameSync(join(store.directory, "inbox/1"), join(store.directory, "inbox/old/2"));
  store.restart();
  expect(await store.names()).toEqual(["inbox", "inbox.old"]);
  expect((await store.sync()).gone).toEqual(keys);
});

test("two folders that spell one name are both read", async () => {
  const store = storeOf({ "x.y/1": a, "x/y/1": message("b") });
  expect((await store.sync("x.y")).subjects).toEqual(["On a"]);
  expect((await store.sync("x/y")).subjects).toEqual(["On b"]);
});

test("the active file gives names and empty groups, but stale files hide no article", async () => {
  const active = "inbox 1 1 y\nin/out 1 1 y\nunused 0 1 y\n";
  const store = storeOf({ active, "inbox/9": a, "inbox/.overview": "1\tOld\n", "in_out/1": a, "new/1": a });
  expect(await store.names()).toEqual(["in/out", "inbox", "new", "unused"]);
  expect((await store.sync()).numbers).toEqual([9]);
  expect((await store.sync("in/out")).numbers).toEqual([1]);
  expect((await store.sync("unused")).batches).toEqual([]);
});

test("no group name leads out of the store", async () => {
  const store = storeOf({ active: "../other 1 1 y\n", "../other/1": a });
  expect((await store.sync("../other")).articles).toEqual([]);
});

test("links to folders are followed, but not round a loop, twice, or above the store", async () => {
  const store = storeOf({ "inbox/1": a, "../neighbour/1": a, "../archive/1": a });
  const links = { "inbox/loop": "..", alias: "inbox", up: "..", old: "../archive", self: "self" };
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(store.directory, link));
  expect(await store.names()).toEqual(["inbox", "old"]);
});

test.each(["", "inbox"])(
  "a missing folder (Mail/%s) is an error, and nothing has gone when it is back",
  async (name) => {
    const store = storeOf({ "inbox/1": a });
    const [folder, away] = [join(store.directory, name), join(scratch(), "away")];
    await store.sync();
    renameSync(folder, away);
    await expect(store.sync()).rejects.toMatchObject({ name: "SourceError", message: expect.stringContaining(folder) });
    store.restart();
    await expect(store.sync()).rejects.toMatchObject({ name: "SourceError" });
    renameSync(away, folder);
    expect(await store.sync()).toMatchObject({ articles: [], gone: [] });
  },
);

test("a group's own folder is refused with advice", async () => {
  await expect(storeOf({ 1: a }).names()).rejects.toThrow("the folder above it");
});

test("a watch tells of new groups and articles, and of a file that was written over", async () => {
  const store = storeOf({ "inbox/1": a });
  const heard = [];
  store.backend.watch((group) => heard.push(group));
  await store.sync();
  write(join(store.directory, "inbox/1"), message("a", { Subject: "Edited" }));
  await expect.poll(() => heard).toContain("inbox");
  expect((await store.sync()).subjects).toEqual(["Edited"]);
  write(join(store.directory, "later/1"), a);
  await expect.poll(() => heard).toContain(undefined);
  await store.names();
  write(join(store.directory, "later/2"), a);
  await expect.poll(() => heard).toContain("later");
});
