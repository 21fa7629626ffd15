import { linkSync, renameSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import nnmaildir from "../../../backends/nnmaildir/index.ts";
import { signal } from "../../support/backend.ts";
import { at, Daemon } from "../../support/daemon.ts";
import { folderStore, incoming, refOf } from "../../support/folder-stores.ts";
import { message } from "../../support/messages.ts";
import { write } from "../../support/scratch.ts";

/** Each file holds a message that is named after the first letter of its own name. */
function maildir(...files) {
  const texts = files.map((file) => [file, message(/[a-z]/.exec(file.split("/").at(-1))[0])]);
  const store = folderStore(nnmaildir, Object.fromEntries(texts));
  return Object.assign(store, {
    list: () => Object.keys(store.files()),
    rename: (from, to) => renameSync(store.path(from), store.path(to)),
    mark: (article, add, remove = []) => store.backend.setMarks("inbox", [{ article, add, remove }], signal),
    marked: async () => (await store.sync()).batches.flatMap(({ marked = [] }) => marked),
  });
}

test.each([
  ["one maildir", ["cur/a"], ["inbox"]],
  [
    "Maildir++",
    ["cur/a", ".Lists.kiln/cur/b", ".Entw&APw-rfe/new/c", ".R&D/cur/d"],
    ["Entwürfe", "Lists.kiln", "R&D", "inbox"],
  ],
  ["a folder of maildirs", ["new/cur/a", "work/cur/b", "work/old/cur/c", "notes/d"], ["new", "work", "work.old"]],
])("the groups of %s are found", async (_, files, names) => {
  expect(await maildir(...files).names()).toEqual(names);
});

test("messages come in order of delivery with their flags, and reading changes nothing", async () => {
  const store = maildir("new/1700000002.b", "cur/1700000001.a:2,FPRSTa", "cur/999999999.z;2,S", "tmp/c", "cur/.d");
  const before = store.files();
  const { articles } = await store.sync();
  expect(articles.map(({ overview, marks }) => [overview.subject, marks])).toEqual([
    ["On z", ["read"]],
    ["On a", ["tick", "forward", "reply", "read", "deleted"]],
    ["On b", []],
  ]);
  expect(await store.text(articles[2])).toBe(message("b"));
  expect(store.files()).toEqual(before);
});

test("a renamed message stays the same article, and can be read before the next sync", async () => {
  const store = maildir("new/a", "cur/b:2,");
  const [article] = (await store.sync()).articles;
  store.rename("new/a", "cur/a,U=7:2,RS");
  expect(await store.text(article)).toBe(message("a"));
  expect((await store.sync()).batches).toMatchObject([
    { articles: [], gone: [], marked: [{ key: article.key, marks: ["reply", "read"], locator: "cur/a,U=7:2,RS" }] },
  ]);
  expect((await store.sync()).batches).toEqual([]);
});

test("marks become flags beside those that others have set, even since the last sync", async () => {
  const store = maildir("cur/a:2,DSb", "new/b", "new/c");
  const [a, b, c] = await store.refs();
  store.rename("cur/a:2,DSb", "cur/a:2,DRSb");
  rmSync(store.path("new/c"));
  expect(await store.mark(a, ["tick"], ["read"])).toEqual([
    { key: a.key, marks: ["tick", "reply"], locator: "cur/a:2,DFRb" },
  ]);
  expect(await store.mark(b, ["dormant"])).toEqual([{ key: b.key, marks: [], locator: "new/b" }]);
  expect(await store.mark(c, ["read"])).toEqual([]);
  expect(store.list()).toEqual(["cur/a:2,DFRb", "new/b"]);
});

test("a flag that is set here and cleared elsewhere between two syncs is reported", async () => {
  const store = maildir("cur/a:2,");
  const [a] = await store.refs();
  await store.mark(a, ["read"]);
  store.rename("cur/a:2,S", "cur/a:2,");
  expect(await store.marked()).toEqual([{ key: a.key, marks: [], locator: "cur/a:2," }]);
});

test("a move by link and unlink loses nothing, though a sync falls between them", async () => {
  const store = maildir("new/a", "cur/b:2,");
  const [a] = await store.refs();
  linkSync(store.path("new/a"), store.path("cur/a:2,S"));
  expect(await store.sync()).toMatchObject({ articles: [], gone: [] });
  rmSync(store.path("new/a"));
  expect((await store.sync()).batches).toMatchObject([{ gone: [], marked: [{ key: a.key, marks: ["read"] }] }]);
});

test("different messages under one name are kept apart", async () => {
  const store = folderStore(nnmaildir, { "cur/x:2,": message("a"), "cur/x:2,S": message("b") });
  const [a] = await store.refs();
  await store.backend.setMarks("inbox", [{ article: a, add: ["read"], remove: [] }], signal);
  await store.write("remove", "inbox", [a, a]);
  expect(store.files()).toEqual({ "cur/x:2,S": message("b") });
  expect((await store.sync()).gone).toEqual([a.key]);
});

test("a damaged file is reported and tried again, and a missing maildir removes nothing", async () => {
  const store = maildir("inbox/cur/a:2,");
  await store.sync();
  for (const name of ["a:2,", "b:2,"]) write(store.path(`inbox/cur/${name}`), "");
  expect(await store.sync()).toMatchObject({
    gone: [],
    problems: [/a:2,/, /b:2,/].map((name) => expect.stringMatching(name)),
  });
  for (const name of ["a", "b"]) write(store.path(`inbox/cur/${name}:2,`), message(name));
  expect(await store.sync()).toMatchObject({ gone: [], problems: [], subjects: ["On b"] });
  store.rename("inbox", "elsewhere");
  await expect(store.sync()).rejects.toMatchObject({ fault: "offline" });
});

test("a lost journal costs a listing under the same keys", async () => {
  const store = maildir("cur/a:2,", "cur/b:2,");
  const { keys } = await store.sync();
  rmSync(store.context.directory, { recursive: true });
  store.restart();
  expect(await store.sync()).toMatchObject({ keys, startsListing: true, endsListing: true });
});

test("Maildir++ gets its folders, marks arrive as flags, and a replacement keeps the old flags", async () => {
  const store = maildir("cur/a:2,Sb");
  await store.write("createGroup", "Glasur & Öfen");
  await store.write("accept", "Glasur & Öfen", [incoming("b"), incoming("c", ["read", "tick", "dormant"])]);
  await store.write("replace", "inbox", refOf((await store.sync()).articles[0]), incoming("z"));
  expect(store.list().map((file) => file.replace(/\d{10}\.M[^:]+/, "NAME"))).toEqual([
    ".Glasur &- &ANY-fen/cur/NAME:2,FS",
    ".Glasur &- &ANY-fen/maildirfolder",
    ".Glasur &- &ANY-fen/new/NAME",
    "cur/NAME:2,Sb",
  ]);
  await expect(store.write("deleteGroup", "inbox")).rejects.toThrow(/cannot be renamed or deleted/);
});

test("the daemon watches a maildir, and marks go both ways", async () => {
  const store = maildir("new/a", "cur/b:2,Sx");
  const daemon = await Daemon.synced({ mail: { backend: "nnmaildir", directory: store.directory, interval: "1h" } });
  const marks = async () =>
    (await daemon.get(at("mail:inbox", "/articles?show=all"))).articles.map((each) => each.marks);
  await daemon.post(at("mail:inbox", "/marks"), { articles: "1", add: ["read"] });
  await daemon.sync();
  expect(store.list()).toEqual(["cur/a:2,S", "cur/b:2,Sx"]);
  store.rename("cur/b:2,Sx", "cur/b:2,Fx");
  write(store.path("tmp/c"), message("c"));
  store.rename("tmp/c", "new/c");
  await expect.poll(marks).toEqual([["read"], ["tick"], []]);
});
