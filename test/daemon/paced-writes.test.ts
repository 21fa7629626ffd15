import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { logChange } from "../../daemon/store/changes.ts";
import { PacedWrites } from "../../daemon/store/paced-writes.ts";
import { Store } from "../../daemon/store/store.ts";
import { scratch } from "../support/scratch.ts";

const count = (store, server) => store.column("SELECT count(*) FROM notes WHERE server = ?", server)[0];

function setUp() {
  const store = new Store(join(scratch(), "tidings.db"));
  const outside = new Store(store.file, "read");
  onTestFinished(() => [outside, store].forEach((each) => each.close()));
  const paced = new PacedWrites(store);
  const applied = {};
  const write = (name, total, afterPiece = (_end) => {}) =>
    paced.write(total, (_, start, end) => {
      for (let key = start; key < end; key++) store.run("INSERT INTO notes VALUES (?, ?, '')", name, String(key));
      applied[name] = end;
      afterPiece(end);
    });
  /** Resolves between two turns, when a job has rows that are not on disk. */
  async function leftOpen(name) {
    do await setImmediate();
    while ((applied[name] ?? 0) === count(outside, name));
  }
  return { store, outside, write, applied, leftOpen };
}

test.each([
  ["a query", (store) => store.get("SELECT 1")],
  ["an iteration", (store) => Array.from(store.each("SELECT 1"))],
  ["a snapshot", (store) => store.snapshot(() => {})],
  ["a write that fails", (store) => expect(() => store.write(() => store.run("no SQL"))).toThrow()],
  ["a jot", (store) => store.jot(() => {})],
])("%s first commits what a batch has left open", async (_, use) => {
  const { store, outside, write, applied, leftOpen } = setUp();
  const writing = write("a", 5000);
  await leftOpen("a");
  use(store);
  expect(count(outside, "a")).toBe(applied.a);
  await writing;
  expect(count(outside, "a")).toBe(5000);
});

test("a batch that fails takes nothing from the others in its transaction", async () => {
  const { outside, write } = setUp();
  const broken = () => {
    throw new Error("broken");
  };
  const outcomes = await Promise.allSettled([write("a", 10), write("b", 700), write("c", 10, broken), write("d", 10)]);
  expect(outcomes.map(({ status }) => status)).toEqual(["fulfilled", "fulfilled", "rejected", "fulfilled"]);
  expect(["a", "b", "c", "d"].map((name) => count(outside, name))).toEqual([10, 700, 0, 10]);
});

test("a commit that fails is the failure of its batch, and not of the reader that asked for it", async () => {
  const { store, write, leftOpen } = setUp();
  store.run("CREATE TABLE late (id INTEGER PRIMARY KEY, other REFERENCES late DEFERRABLE INITIALLY DEFERRED)");
  const writing = write("a", 5000, () => store.run("INSERT INTO late (other) VALUES (-1)"));
  await leftOpen("a");
  expect(count(store, "a")).toBe(0);
  await expect(writing).rejects.toThrow("FOREIGN KEY");
  await write("b", 100);
  expect(count(store, "b")).toBe(100);
});

test("listeners hear of a commit after the read that caused it", async () => {
  const { store, write, leftOpen } = setUp();
  const writing = write("a", 5000, () => logChange(store, { type: "group", group: "a" }));
  await leftOpen("a");
  const heard = [];
  store.once("changes", () => heard.push("changes"));
  store.get("SELECT 1");
  heard.push("read");
  await writing;
  expect(heard).toEqual(["read", "changes"]);
});

test("a small batch and another long job both go on before a large batch is over", async () => {
  const { store, write } = setUp();
  const ended = [];
  const jobs = {
    large: write("large", 20_000),
    small: write("small", 10),
    other: store.turn().then(() => store.turn()),
  };
  await Promise.all(Object.entries(jobs).map(([name, job]) => job.then(() => ended.push(name))));
  expect(ended.at(-1)).toBe("large");
});
