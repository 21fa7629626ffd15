import { appendFileSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import nnmbox from "../../../backends/nnmbox/index.ts";
import { limits } from "../../../formats/limits.ts";
import { expectAsInGnus, follow, input } from "../../support/local-stores.ts";
import { mbox, message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";

const fileOf = (content) => write(join(scratch(), "mbox"), content);
const samples = readdirSync(input("mail")).filter((name) => name.endsWith(".mbox"));

test("a file that Gnus filed reads as in Gnus", async () => {
  const options = { file: input("stores/nnmbox/mbox"), activeFile: input("stores/nnmbox/active") };
  await expectAsInGnus(follow(nnmbox, options), "nnmbox");
});

test.each(samples)("%s has the messages that it should", async (name) => {
  const expected = JSON.parse(readFileSync(input(`mail/${name.replace(".mbox", ".expected.json")}`), "utf8"));
  const { subjects } = await follow(nnmbox, { file: input(`mail/${name}`) }).sync();
  expect(subjects).toHaveLength(expected.count);
  expect(subjects).toEqual(expect.arrayContaining(expected.articles.map(({ subject }) => subject)));
});

test("a message comes without its separator, padding and quoting, and the file stays as it was", async () => {
  const file = fileOf(mbox(message("a", { body: ">From here\n>>From there\n" })));
  const before = statSync(file).ctimeMs;
  const store = follow(nnmbox, { file });
  const { articles } = await store.sync();
  expect(await store.text(articles[0])).toBe(message("a", { body: "From here\n>From there\n" }));
  expect([readdirSync(dirname(file)), statSync(file).ctimeMs]).toEqual([["mbox"], before]);
});

test("unfiled messages are in inbox, and the active file adds empty groups", async () => {
  const file = fileOf(
    mbox(message("a", { "X-Gnus-Newsgroup": "old mail:7   Mon Mar  4 09:00:00 2024" }), message("b")),
  );
  const store = follow(nnmbox, { file, activeFile: fileOf("unused 0 1 y\n") });
  expect(await store.names()).toEqual(["inbox", "old mail", "unused"]);
  expect(await store.sync("old mail")).toMatchObject({ subjects: ["On a"], numbers: [7] });
  expect(await store.sync()).toMatchObject({ subjects: ["On b"], numbers: [undefined] });
  expect((await store.sync("unused")).articles).toEqual([]);
});

test("an empty file is an empty inbox, also when the active file is missing", async () => {
  expect(await follow(nnmbox, { file: fileOf(""), activeFile: join(scratch(), "none") }).names()).toEqual(["inbox"]);
});

test("the message in which Alpine keeps its state is no mail", async () => {
  const state = message("s", { Subject: "DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA", "X-IMAP": "1 2" });
  expect((await follow(nnmbox, { file: fileOf(mbox(state, message("a"))) }).sync()).subjects).toEqual(["On a"]);
});

test.each([
  ["is not an mbox", (file) => write(file, "From the desk of Ada\nDear all,\n")],
  ["is not an mbox", (file) => write(file, message("a"))],
  ["is compressed", (file) => write(file, gzipSync(mbox(message("a"))))],
  ["UTF-16", (file) => write(file, Buffer.from(mbox(message("a")), "utf16le"))],
  ["CR alone", (file) => write(file, mbox(message("a")).replaceAll("\n", "\r"))],
  ["does not exist", (file) => rmSync(file)],
])("a bad file is an error, and nothing has gone when it is mended: %s", async (reason, spoil) => {
  const file = fileOf(mbox(message("a")));
  const store = follow(nnmbox, { file });
  await store.sync();
  store.pass(60_000);
  spoil(file);
  await expect(store.sync()).rejects.toMatchObject({ name: "SourceError", message: expect.stringContaining(reason) });
  await expect(store.names()).rejects.toThrow(file);
  write(file, mbox(message("a")));
  expect((await store.sync()).batches).toEqual([]);
});

test("a folder is refused with advice", async () => {
  await expect(follow(nnmbox, { file: scratch() }).names()).rejects.toThrow("nnml");
});

test("a message past the size limit costs only itself", async () => {
  const file = fileOf(mbox(message("a"), message("huge")));
  truncateSync(file, limits.messageBytes + 1000);
  appendFileSync(file, `\n\n${mbox(message("b"))}`);
  expect(await follow(nnmbox, { file }).sync()).toMatchObject({
    subjects: ["On a", "On b"],
    problems: [expect.stringMatching(/"On huge".*larger than the limit/)],
  });
});
