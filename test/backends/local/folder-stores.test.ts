import { symlinkSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import nnmaildir from "../../../backends/nnmaildir/index.ts";
import nnmh from "../../../backends/nnmh/index.ts";
import nnml from "../../../backends/nnml/index.ts";
import { signal } from "../../support/backend.ts";
import { filesIn, folderStore, incoming } from "../../support/folder-stores.ts";
import { message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";

const disk = vi.hoisted(() => ({ before: undefined }));

vi.mock("node:fs", async (original) => {
  const fs = await original();
  const steps = [
    "writeFileSync",
    "appendFileSync",
    "linkSync",
    "renameSync",
    "rmSync",
    "unlinkSync",
    "fsync",
    "fsyncSync",
  ];
  const watched =
    (name) =>
    (...args) => {
      disk.before?.(name, ...args);
      return fs[name](...args);
    };
  return { ...fs, ...Object.fromEntries(steps.map((name) => [name, watched(name)])) };
});

/** Calls `before` ahead of each step that `work` takes on the disk. */
async function atEachStep(before, work) {
  disk.before = before;
  return work().finally(() => (disk.before = undefined));
}

const fail = (code) => {
  throw Object.assign(new Error(code), { code });
};

const messagesIn = (store) =>
  Object.entries(store.files())
    .flatMap(([file, text]) => (/(^|\/)(\.|active$)/.test(file) ? [] : [text]))
    .sort();

describe.each([
  ["nnml", nnml, ""],
  ["nnmh", nnmh, ""],
  ["nnmaildir", nnmaildir, "cur/"],
])("%s", (_, type, within) => {
  const filled = (more) =>
    folderStore(type, { [`kiln/${within}1`]: message("a"), [`kiln/${within}2`]: message("b"), ...more });

  test("at every step of every write, each message is there whole and once, or not at all", async () => {
    const store = filled({ [`kiln/below/${within}1`]: message("k") });
    const [a, b] = await store.refs("kiln");
    const states = new Set();
    const names = new Map(["a", "b", "c", "k", "z"].map((name) => [message(name), name]));
    const look = () =>
      states.add(
        messagesIn(store)
          .map((text) => names.get(text) ?? "?")
          .join(""),
      );
    await atEachStep(look, async () => {
      await store.write("accept", "kiln", [incoming("c")]);
      await store.write("replace", "kiln", a, incoming("z"));
      await store.write("remove", "kiln", [b]);
      await store.write("renameGroup", "kiln", "wheel");
    });
    expect([...states]).toEqual(["abk", "abck", ...(type === nnmaildir ? ["abckz"] : []), "bckz", "ckz"]);
  });

  test("a message is flushed before it gets its name, and its folder afterwards", async () => {
    const store = filled();
    const steps = [];
    await atEachStep(
      (name) => steps.push(name),
      () => store.write("accept", "kiln", [incoming("c"), incoming("d")]),
    );
    expect(steps.join(" ")).toMatch(/fsync fsync .*linkSync linkSync (rmSync )*fsyncSync/);
  });

  test.each([
    ["ENOSPC", /disk is full/],
    ["EROFS", /read-only/],
    ["EACCES", /permission is denied/],
  ])("%s is explained, and leaves nothing behind", async (code, words) => {
    const store = filled();
    const before = store.files();
    let writes = 0;
    const accepting = atEachStep(
      (name) => name === "writeFileSync" && ++writes > 1 && fail(code),
      () => store.write("accept", "kiln", [incoming("c"), incoming("d")]),
    );
    await expect(accepting).rejects.toMatchObject({ name: "SourceError", message: expect.stringMatching(words) });
    expect(store.files()).toEqual(before);
  });

  test("it writes to a file system without hard links, and takes what is no message", async () => {
    const store = filled();
    const odd = [[], [0x1f, 0x8b, 0]].map((bytes) => ({ raw: Buffer.from(bytes), marks: [] }));
    await atEachStep(
      (name) => name === "linkSync" && fail("EPERM"),
      () => store.write("accept", "kiln", odd),
    );
    const { articles, problems } = await store.sync("kiln");
    expect([articles.length, problems]).toEqual([4, []]);
  });

  test("no name leads out of the store", async () => {
    const [store, outside] = [filled(), scratch()];
    write(`${outside}/${within}1`, message("x"));
    symlinkSync(outside, store.path("link"));
    const [x] = await store.refs("link");
    const refused = [
      ...["..", ".a", "a/b", outside, "~"].flatMap((name) => [
        ["createGroup", name],
        ["renameGroup", "kiln", name],
      ]),
      ["accept", "link", [incoming("c")]],
      ["replace", "link", x, incoming("c")],
      ["remove", "link", [x]],
      ["renameGroup", "link", "inside"],
      ["deleteGroup", "link"],
    ];
    for (const call of refused) await expect(store.write(...call)).rejects.toMatchObject({ fault: "refused" });
    await store.write("createGroup", "link.below");
    await store.write("accept", "link.below", [incoming("c")]);
    expect(filesIn(outside)).toEqual({ [`${within}1`]: message("x") });
    expect(await store.names()).toEqual(["kiln", "link", "link.below"]);
  });

  test("deleting a group leaves other files and the groups below it", async () => {
    const kept = { "kiln/notes.txt": "Cone 6", [`kiln/7/${within}1`]: message("k"), "wheel/.hidden": "" };
    const store = filled({ ...kept, [`wheel/${within}1`]: message("w") });
    for (const name of ["kiln", "wheel"]) await store.write("deleteGroup", name);
    expect(store.files()).toEqual(kept);
    expect(await store.names()).toEqual(["kiln.7"]);
  });

  test("many articles are read in one call to a worker, and one that is gone fails alone", async () => {
    const store = filled();
    const { articles } = await store.sync("kiln");
    const [a, b] = articles.map(({ key, locator }) => ({ key, locator }));
    await store.write("remove", "kiln", [a]);
    store.calls.length = 0;
    const fetched = [];
    for await (const { key, raw, error } of store.backend.articles("kiln", [a, b], signal))
      fetched.push([key, error?.fault ?? Buffer.from(raw).toString()]);
    expect(fetched).toEqual([
      [a.key, "gone"],
      [b.key, message("b")],
    ]);
    expect(store.calls).toEqual(["readMessages"]);
    expect(new Set(articles.map(({ digest }) => digest)).size).toBe(2);
  });
});
