import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import nnfolder from "../../../backends/nnfolder/index.ts";
import { signal } from "../../support/backend.ts";
import { follow, incoming, input, printedFile, refOf } from "../../support/local-stores.ts";
import { mbox, message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { backendContract } from "../contract.ts";
import { writerContract } from "../writer-contract.ts";

backendContract("nnfolder", nnfolder, () => {
  const directory = scratch();
  return { options: { directory }, group: "lists.kiln", ...printedFile(join(directory, "lists/kiln"), mbox) };
});

writerContract("nnfolder", nnfolder, () => ({ options: { directory: join(scratch(), "new") } }));

function filedByGnus() {
  const directory = join(scratch(), "Mail");
  cpSync(input("stores/nnfolder"), directory, { recursive: true });
  return Object.assign(follow(nnfolder, { directory }), { directory });
}

test("a store that Gnus filed reads as in Gnus", async () => {
  const store = filedByGnus();
  const groups = JSON.parse(readFileSync(input("stores/expected.json"), "utf8")).nnfolder;
  expect(await store.names()).toEqual(Object.keys(groups));
  for (const [group, expected] of Object.entries(groups)) {
    const { articles } = await store.sync(group);
    const bodies = await Promise.all(
      articles.map(async (one) => (await store.text(one, group)).replace(/^[^]*?\n\n/, "")),
    );
    expect(articles).toMatchObject(expected.map(({ number, subject }) => ({ number, overview: { subject } })));
    expect(bodies.map((body) => body.trimEnd())).toEqual(expected.map(({ body }) => body.trimEnd()));
  }
});

test("groups are the mbox files and the active file's names, and none lies outside", async () => {
  const store = filedByGnus();
  for (const name of ["inbox~", ".hidden", "#inbox#", "saved/2024", "../outside"]) {
    write(join(store.directory, name), mbox(message("a")));
  }
  write(join(store.directory, "notes.txt"), "Buy clay.\n");
  appendFileSync(join(store.directory, "active"), "unborn 0 1 y\n../outside 1 1 y\n");
  expect(await store.names()).toEqual(["inbox", "lists.kiln", "saved.2024", "unborn"]);
  expect((await store.sync("unborn")).articles).toEqual([]);
  await store.backend.writer.accept("unborn", [incoming(message("b"))], signal);
  expect((await store.sync("unborn")).numbers).toEqual([1]);
});

test("a file that has vanished is an error, and no removal", async () => {
  const store = filedByGnus();
  await store.sync("inbox");
  rmSync(join(store.directory, "inbox"));
  await store.names();
  await expect(store.sync("inbox")).rejects.toThrow(join(store.directory, "inbox"));
});

test("a group and a group below it can both be made, and a renamed group keeps its cursor", async () => {
  const store = filedByGnus();
  for (const name of ["inbox.old", "lists.glaze"]) await store.backend.writer.createGroup(name, signal);
  store.cursors.set("wheel", (await store.sync("lists.kiln")).cursor);
  await store.backend.writer.renameGroup("lists.kiln", "wheel", signal);
  expect((await store.sync("wheel")).articles).toEqual([]);
  expect(readdirSync(store.directory, { recursive: true }).sort().join(" ")).toBe(
    "active inbox inbox.nov inbox.old lists lists/glaze wheel",
  );
  expect(readFileSync(join(store.directory, "active"), "utf8")).toContain("wheel 4 1 y\n");
});

test("a replacement drops Gnus's overview, which would go on showing the old subject", async () => {
  const store = filedByGnus();
  await store.backend.writer.replace("inbox", refOf((await store.sync()).articles[0]), incoming(message("z")), signal);
  expect(existsSync(join(store.directory, "inbox.nov"))).toBe(false);
});

test.each(["active", "inbox.nov", "inbox.lock", "lists", "two words", "a:1"])(
  "the name %j is refused",
  async (name) => {
    await expect(filedByGnus().backend.writer.createGroup(name, signal)).rejects.toMatchObject({ fault: "refused" });
  },
);

test("a link that leads out of the store is read, but not written", async () => {
  const store = filedByGnus();
  symlinkSync(write(join(scratch(), "other"), mbox(message("a"))), join(store.directory, "linked"));
  expect((await store.sync("linked")).subjects).toEqual(["On a"]);
  await expect(store.backend.writer.accept("linked", [incoming(message("b"))], signal)).rejects.toThrow("leads out");
});
