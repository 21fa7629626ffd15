import { appendFileSync, readFileSync, renameSync, rmSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import nnmh from "../../../backends/nnmh/index.ts";
import nnml from "../../../backends/nnml/index.ts";
import { folderStore, incoming } from "../../support/folder-stores.ts";
import { message } from "../../support/messages.ts";
import { write } from "../../support/scratch.ts";

const overview = (store) =>
  store
    .files()
    ["inbox/.overview"].split("\n")
    .slice(0, -1)
    .map((line) => line.split("\t", 2).join(" "));

test("a new article follows the active file's highest number, and gets its overview line", async () => {
  const store = folderStore(nnml, { active: "other 3 1 y\ninbox 7 8 y\n" });
  const raw = Buffer.from(
    message("a", { Subject: "Two\n\tlines\there", To: "bo@example.org", References: "<r@example.org>" }),
  );
  await store.write("accept", "inbox", [{ raw, marks: [] }]);
  expect(store.files()).toEqual({
    active: "other 3 1 y\ninbox 8 8 y\n",
    "inbox/8": raw.toString(),
    "inbox/.overview":
      "8\tTwo lines here\tAda <ada@example.org>\tMon, 04 Mar 2024 09:00:00 +0000\t<a@example.org>\t<r@example.org>\t12\t1\t\tTo: bo@example.org\t\n",
  });
});

test("a write passes over taken numbers, keeps Gnus's overview lines, and mends the rest", async () => {
  const store = folderStore(nnml, {
    active: "inbox 1 1 y\n",
    "inbox/.overview": "1\tBy Gnus\t\n2\tExpired\t\n",
    "inbox/1": message("a"),
    "inbox/3.gz": gzipSync(message("b")),
    "inbox/4/1": message("below"),
  });
  await store.write("accept", "inbox", [incoming("c")]);
  appendFileSync(store.path("inbox/.overview"), "6\tCut o");
  write(store.path("inbox/6"), message("d"));
  await store.write("accept", "inbox", [incoming("e")]);
  expect(overview(store)).toEqual(["1 By Gnus", "3 On b", "5 On c", "6 On d", "7 On e"]);
  expect(store.files().active).toBe("inbox 7 1 y\n");
});

test("replacing and removing keep the number, the compression and the indexes right", async () => {
  const store = folderStore(nnml, {
    "inbox/1": message("a"),
    "inbox/1.gz": gzipSync(message("a")),
    "inbox/2.gz": gzipSync(message("b")),
  });
  const [a, b] = await store.refs();
  await store.write("replace", "inbox", b, incoming("z"));
  await store.write("remove", "inbox", [a]);
  expect(gunzipSync(readFileSync(store.path("inbox/2.gz"))).toString()).toBe(message("z"));
  expect([overview(store), store.files().active]).toEqual([["2 On z"], "inbox 2 2 y\n"]);
  await expect(store.write("replace", "inbox", a, incoming("y"))).rejects.toMatchObject({ fault: "gone" });
});

test.each([
  ["nnml", nnml],
  ["nnmh", nnmh],
])("%s reuses no number, after a restart or a renaming", async (_, type) => {
  const store = folderStore(type, { "inbox/1": message("a"), "inbox/9": message("b") });
  await store.write("remove", "inbox", await store.refs());
  store.restart();
  await store.write("renameGroup", "inbox", "old.mail");
  await store.write("accept", "old.mail", [incoming("c")]);
  expect((await store.sync("old.mail")).numbers).toEqual([10]);
});

test("a message that has taken a number is not removed, even with the same Message-ID and date", async () => {
  const other = message("a", { body: "The list's copy.\n" });
  const store = folderStore(nnmh, { "inbox/1": message("a"), "inbox/2": other });
  const [first] = await store.refs();
  renameSync(store.path("inbox/2"), store.path("inbox/1"));
  await store.write("remove", "inbox", [first]);
  expect(store.files()).toEqual({ "inbox/1": other });
});

test("a group can be named like an article, and takes the folders that led to it when it goes", async () => {
  const store = folderStore(nnml, { "inbox/1": message("a") });
  for (const name of ["inbox.1", "a.b.c"]) await store.write("createGroup", name);
  await store.write("deleteGroup", "a.b.c");
  expect(await store.names()).toEqual(["inbox", "inbox.1"]);
  expect(store.files().active).toBe("inbox.1 0 1 y\n");
});

test("a new store's folder is made, but not one that has vanished", async () => {
  const store = folderStore(nnml);
  rmSync(store.directory, { recursive: true });
  await store.write("createGroup", "inbox");
  rmSync(store.directory, { recursive: true });
  await expect(store.write("createGroup", "inbox")).rejects.toMatchObject({ fault: "offline" });
});
