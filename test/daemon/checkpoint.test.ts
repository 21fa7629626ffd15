import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { checkpoint } from "../../daemon/store/checkpoint.ts";
import { Store } from "../../daemon/store/store.ts";
import { scratch } from "../support/scratch.ts";

const MB = 1024 * 1024;

/** Writes 100 MB as a long job does, and gives the size of the write-ahead log. */
async function longJob(checkpointAside) {
  const store = new Store(join(scratch(), "tidings.db"));
  onTestFinished(() => store.close());
  store.turns.checkpointAside = async () => checkpointAside(store.file);
  for (let id = 1; id <= 20; id++) {
    await store.turn();
    store.run("INSERT INTO bodies VALUES (?, zeroblob(?))", id, 5 * MB);
  }
  expect(store.column("SELECT count(*) FROM bodies")).toEqual([20]);
  return statSync(`${store.file}-wal`).size;
}

test("checkpoints on another connection keep the log short during a long job", async () => {
  expect(await longJob(checkpoint)).toBeLessThan(40 * MB);
});

test("a long job goes on when those checkpoints fail", async () => {
  expect(await longJob(() => Promise.reject(new Error("no worker")))).toBeGreaterThan(100 * MB);
});
