import { join } from "node:path";
import { expect, test } from "vitest";
import nndoc from "../../../backends/nndoc/index.ts";
import { signal } from "../../support/backend.ts";
import { follow, input, printedFile, refOf } from "../../support/local-stores.ts";
import { babyl, mbox, message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { backendContract } from "../contract.ts";

const rnews = (...all) => all.map((text) => `#! rnews ${text.length}\n${text}`).join("");
const digest = (...all) =>
  message("digest", {
    body: `Topics\n\n${"-".repeat(70)}\n\n${all.map((text) => `${text}\n${"-".repeat(30)}\n\n`).join("")}End of Digest\n*************\n`,
  });
const documentOf = (text, kind) => follow(nndoc, { file: write(join(scratch(), "kiln.txt"), text), kind });

for (const [kind, print] of Object.entries({ mbox, babyl, rnews, digest })) {
  backendContract(`nndoc on ${kind}`, nndoc, () => {
    const file = join(scratch(), "kiln.txt");
    return { options: { file }, group: "kiln", ...printedFile(file, print) };
  });
}

test("a store of Gnus is one group, with each crosspost once, and cannot be written", async () => {
  const store = follow(nndoc, { file: input("stores/nnmbox/mbox") });
  expect([await store.names(), store.backend.writer]).toEqual([["mbox"], undefined]);
  expect((await store.sync("mbox")).articles).toHaveLength(8);
});

test("a digest that was saved with a From line is opened when its kind is given", async () => {
  const saved = mbox(digest(message("a"), message("a")));
  expect((await documentOf(saved).sync("kiln")).subjects).toEqual(["On digest"]);
  const store = documentOf(saved, "digest");
  const { articles, keys } = await store.sync("kiln");
  const fetched = [];
  for await (const one of store.backend.articles("kiln", articles.map(refOf), signal)) fetched.push(one);
  expect(new Set(keys).size).toBe(2);
  expect(fetched.map(({ raw }) => Buffer.from(raw).toString())).toEqual([message("a"), message("a")]);
});

test("a batch of news whose sizes are wrong is still taken apart", async () => {
  const text = rnews(message("a"), message("b")).replaceAll("\n", "\r\n");
  expect((await documentOf(text).sync("kiln")).subjects).toEqual(["On a", "On b"]);
});

test.each([[message("a")], ["Buy clay.\n", "rnews"], ["Buy clay.\n", "babyl"]])(
  "another file is an error that names it",
  async (text, kind) => {
    await expect(documentOf(text, kind).sync("kiln")).rejects.toMatchObject({
      fault: "broken",
      message: expect.stringContaining("kiln.txt"),
    });
  },
);
