import { expect, test } from "vitest";
import nnspool from "../../backends/nnspool/index.ts";
import { follow } from "../support/local-stores.ts";
import { numberedSource } from "../support/numbered.ts";
import { scratch, write } from "../support/scratch.ts";
import { backendContract } from "./contract.ts";

backendContract("nnspool", nnspool, numberedSource);

test("a spool is only read, names groups by its active file, and expires what leaves it", async () => {
  const { options, add, remove } = numberedSource();
  const store = follow(nnspool, { ...options, activeFile: write(`${scratch()}/active`, "craft.glaze 0 1 y\n") });
  add("a", "b");
  expect([await store.names(), store.backend.writer]).toEqual([["craft.glaze", "lists.kiln"], undefined]);
  const { keys } = await store.sync("lists.kiln");
  remove("a");
  expect(await store.sync("lists.kiln")).toMatchObject({ expired: [keys[0]], gone: [] });
});
