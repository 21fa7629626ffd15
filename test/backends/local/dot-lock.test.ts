import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { withDotLock } from "../../../backends/local/dot-lock.ts";
import { signal } from "../../support/backend.ts";
import { scratch, write } from "../../support/scratch.ts";

const holderOf = (file) => withDotLock(file, signal, async () => readFileSync(`${file}.lock`, "utf8"), 0);

test("calls take turns, and leave nothing behind, even after a failure", async () => {
  const file = join(scratch(), "spool");
  const failing = withDotLock(file, signal, () => Promise.reject(new Error("failed")));
  const [failure, ...holders] = await Promise.all([failing.catch(String), holderOf(file), holderOf(file)]);
  expect([failure, ...holders.map((text) => Number.parseInt(text))]).toEqual([
    "Error: failed",
    process.pid,
    process.pid,
  ]);
  expect(readdirSync(dirname(file))).toEqual([]);
});

test("another program's lock is an error that names it, until it is old and its holder has gone", async () => {
  const file = join(scratch(), "spool");
  await expect(holderOf(write(`${file}.lock`, "") && file)).rejects.toThrow(`${file}.lock`);
  utimesSync(write(`${file}.lock`, `${process.ppid}\n`), 1000, 1000);
  await expect(holderOf(file)).rejects.toMatchObject({ fault: "refused" });
  utimesSync(write(`${file}.lock`, ""), 1000, 1000);
  expect(await holderOf(file)).toContain("tidings");
});

test("a lock that a crash of ours left is broken at once", async () => {
  const file = join(scratch(), "spool");
  write(`${file}.lock`, (await holderOf(file)).replace(/\d+/, String(spawnSync("true").pid)));
  await holderOf(file);
  expect(existsSync(`${file}.lock`)).toBe(false);
});
