import { basename } from "node:path";
import { expect, test } from "vitest";
import nndir from "../../backends/nndir/index.ts";
import { folderStore } from "../support/folder-stores.ts";
import { message } from "../support/messages.ts";
import { numberedSource } from "../support/numbered.ts";
import { backendContract } from "./contract.ts";

backendContract("nndir", nndir, () => {
  const source = numberedSource();
  return { ...source, options: { directory: source.folder }, group: "kiln" };
});

test("a directory is one group, which is only read", async () => {
  const store = folderStore(nndir, { 7: message("a"), "below/1": message("b") });
  const group = basename(store.directory);
  expect([await store.names(), store.backend.writer]).toEqual([[group], undefined]);
  expect((await store.sync(group)).numbers).toEqual([7]);
});
