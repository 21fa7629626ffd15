import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { logChange } from "../../daemon/store/changes.ts";
import { PacedWrites } from "../../daemon/sync/paced-writes.ts";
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
  return { store, outside, paced, write, applied, leftOpen };
}

test.each([
  ["a query", (store) => store.get("SELECT 1")],
  ["an iteration", (store) => Array.from(store.each("SELECT 1"))],
  ["a snapshot", (store) => store.snapshot(() => {})],
  ["a write that fails", (store) => expect(() => store.write(() => store.run("no SQL"))).toThrow()],
  ["closing", (store) => store.close()],
  ["a jot", (store) => store.jot(() => {})],
])("%s first commits what a batch has left open", async (_, use) => {
  const { store, outside, write, applied, leftOpen } = setUp();
  const writing = write("a", 5000);
  await leftOpen("a");
  use(store);
  expect(count(outside, "a")).toBe(applied.a);
  await writing.catch(() => {});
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

test("whoever reads new rows finds that the listeners have heard of them", async () => {
  const { store, write, leftOpen } = setUp();
  const writing = write("a", 5000, () => logChange(store, { type: "group", group: "a" }));
  await leftOpen("a");
  let heard;
  store.once("changes", () => (heard = count(store, "a")));
  expect(count(store, "a")).toBe(heard);
  await writing;
});

test("another long job gets its turn only between transactions, and a lull only after a batch", async () => {
  const { store, outside, paced, write, applied, leftOpen } = setUp();
  const writing = write("a", 5000);
  await leftOpen("a");
  const lull = paced.lull().then(() => count(outside, "a"));
  await store.turn();
  expect(count(outside, "a")).toBe(applied.a);
  await writing;
  expect(await lull).toBe(5000);
  await write("empty", 0);
});

test("slow work gives way after each piece, and commits for a job that waits", async () => {
  const { store, outside, write, applied, leftOpen } = setUp();
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const writing = write("a", 300, () => (now += 1000));
  await leftOpen("a");
  const firstPiece = applied.a;
  await store.turn();
  expect(firstPiece).toBeLessThan(300);
  expect(count(outside, "a")).toBe(firstPiece);
  await writing;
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
