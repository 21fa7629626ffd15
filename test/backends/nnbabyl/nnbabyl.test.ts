import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import nnbabyl from "../../../backends/nnbabyl/index.ts";
import { signal } from "../../support/backend.ts";
import { expectAsInGnus, follow, incoming, input, printedFile } from "../../support/local-stores.ts";
import { babyl, mbox, message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { backendContract } from "../contract.ts";
import { writerContract } from "../writer-contract.ts";

backendContract("nnbabyl", nnbabyl, () => {
  const file = join(scratch(), "RMAIL");
  return { options: { file }, group: "inbox", ...printedFile(file, babyl) };
});

writerContract("nnbabyl", nnbabyl, () => ({
  options: { file: join(scratch(), "RMAIL"), activeFile: join(scratch(), "active") },
}));

test("a file that Gnus filed reads as in Gnus", async () => {
  await expectAsInGnus(follow(nnbabyl, { file: input("stores/nnbabyl/babyl") }), "nnbabyl");
});

test("Rmail's own file keeps its marks and original heads when its group is renamed and added to", async () => {
  const [head, body] = message("a").split("\n\n");
  const entry = `\f\n1, answered,, glaze,\n${head}\n\n*** EOOH ***\nSubject: Shown\n\n${body}\x1f\n`;
  const file = write(join(scratch(), "RMAIL"), babyl() + entry);
  const store = follow(nnbabyl, { file });
  await store.backend.writer.renameGroup("inbox", "old", signal);
  await store.backend.writer.accept("old", [incoming(message("b"), ["forward", "label:kiln"])], signal);
  const { articles } = await store.sync("old");
  expect(articles).toMatchObject([
    { number: 1, overview: { subject: "On a" }, marks: ["reply", "read", "label:glaze"] },
    { number: 2, overview: { subject: "On b" }, marks: ["forward", "label:kiln"] },
  ]);
  expect(readFileSync(file, "utf8")).toContain("\n\x1f\f\n0, forwarded, unseen,, kiln,\n*** EOOH ***\n");
});

test("an mbox is refused with advice", async () => {
  const file = write(join(scratch(), "RMAIL"), mbox(message("a")));
  await expect(follow(nnbabyl, { file }).names()).rejects.toThrow("backend: nnmbox");
});
