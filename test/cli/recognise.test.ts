import { join } from "node:path";
import { expect, test } from "vitest";
import { recognise } from "../../cli/recognise.ts";
import { mbox, message } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";

function directoryOf(files, text = message("a")) {
  const directory = scratch();
  for (const file of files) write(join(directory, file), file === "active" ? "inbox 1 1 y\n" : text);
  return directory;
}

test.each([
  ["nnml", ["active"]],
  ["nnml", ["a/1", "lists/kiln/1", "lists/kiln/.overview"]],
  ["nnfolder", ["active", "inbox"]],
  ["nnmh", ["inbox/.mh_sequences"]],
  ["nnmh", ["new/1", "lists/kiln/1"]],
  ["nndir", ["1", "2"]],
  ["nnmaildir", ["cur/1", "new/2"]],
  ["nnmaildir", ["cur/1700000000.a.host:2,S"]],
  ["nnmaildir", ["work/inbox/cur/a", "work/inbox/new/b"]],
  ["nnmaildir", [".Sent/cur/a", ".Sent/new/b"]],
])("a directory is for %s if it holds %j", async (backend, files) => {
  const directory = directoryOf(files);
  expect((await recognise(directory)).keys).toEqual({ backend, directory });
});

test("a directory of mboxes is for nnfolder", async () => {
  const directory = directoryOf(["work", "play"], mbox(message("a")));
  expect((await recognise(directory)).keys).toEqual({ backend: "nnfolder", directory });
});

test.each([[[]], [["notes.txt", "photos/1", "2"]]])("a directory with %j holds no mail", async (files) => {
  await expect(recognise(directoryOf(files, "Not mail"))).rejects.toThrow(/holds no mail/);
});
