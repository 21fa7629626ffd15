import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { ClockedDaemon, MINUTE } from "../../support/clocked.ts";
import { Daemon } from "../../support/daemon.ts";
import { scratch, write } from "../../support/scratch.ts";
import { onRequest, summary, virtual } from "../setup.ts";

const TOP = "shelf:top";
const queued = async (daemon) => (await daemon.get("/status")).queuedMarks;

function shelfOf(marks) {
  const file = write(join(scratch(), "shelf.json"), JSON.stringify({ marks }));
  const read = () => JSON.parse(readFileSync(file, "utf8"));
  return {
    config: { backend: fileURLToPath(new URL("shelf-backend.js", import.meta.url)), file },
    marks: () => read().marks,
    set: (fields) => write(file, JSON.stringify({ ...read(), ...fields })),
  };
}

test("marks and their undoing reach the source unasked, also from a virtual group", async () => {
  const shelf = shelfOf({ a: [], b: ["tick"] });
  const daemon = await ClockedDaemon.with({ shelf: shelf.config, v: virtual({ all: "^shelf:" }) });
  await daemon.mark("v:all", "1-2", ["read"], ["tick"]);
  await daemon.idle();
  expect(shelf.marks()).toEqual({ a: ["read"], b: ["read"] });
  await daemon.post("/undo");
  await daemon.idle();
  expect([shelf.marks(), await queued(daemon)]).toEqual([{ a: [], b: ["tick"] }, 0]);
});

test("without a network it starts, serves what is stored, and queues marks, which survive a kill and merge", async () => {
  const shelf = shelfOf({ a: [], b: ["tick"] });
  const daemon = await Daemon.synced({ shelf: { ...shelf.config, download: "all" } });
  await daemon.idle();
  shelf.set({ down: true });
  await daemon.restart();
  expect((await daemon.article(TOP, 2)).text).toContain("Words on b.");
  await daemon.mark(TOP, "1-2", ["read"], ["tick"]);
  await daemon.restart("SIGKILL");
  await daemon.idle();
  expect(await daemon.get("/status")).toMatchObject({ queuedMarks: 3, servers: { shelf: { state: "offline" } } });

  shelf.set({ down: false, marks: { a: ["reply"], b: ["tick"] } });
  expect((await daemon.sync()).errors).toEqual([]);
  expect([shelf.marks(), await queued(daemon)]).toEqual([{ a: ["reply", "read"], b: ["read"] }, 0]);
  expect(await summary(daemon, TOP)).toEqual(["1 a read reply", "2 b read"]);
});

test("a mark that is as the source last had it is not sent, so it undoes nothing that was done there since", async () => {
  const shelf = shelfOf({ a: [], b: [], c: [] });
  const daemon = await Daemon.synced({ shelf: onRequest(shelf.config) });
  await daemon.mark(TOP, 1, ["read"]);
  await daemon.sync();
  shelf.set({ down: true });
  await daemon.mark(TOP, "1-2", ["read"]);
  await daemon.mark(TOP, 3, ["label:x"], ["tick"]);
  await daemon.stop();
  shelf.set({ down: false, marks: { a: [], b: [], c: ["tick"] } });
  await (await daemon.start()).sync();
  expect(shelf.marks()).toEqual({ a: [], b: ["read"], c: ["tick", "label:x"] });
  expect(await summary(daemon, TOP)).toEqual(["1 a", "2 b read", "3 c label:x tick"]);
});

test("queued marks wait while unplugged, and go out by themselves even if the server is never polled", async () => {
  const shelf = shelfOf({ a: [] });
  const daemon = await ClockedDaemon.with({ shelf: onRequest(shelf.config) });
  await daemon.sync();
  await daemon.patch("/agent", { unplugged: true });
  await daemon.mark(TOP, 1, ["read"]);
  await daemon.pass(MINUTE);
  shelf.set({ down: true });
  await daemon.patch("/agent", { unplugged: false });
  await daemon.pass(MINUTE);
  expect(shelf.marks()).toEqual({ a: [] });
  shelf.set({ down: false });
  await daemon.pass(MINUTE);
  expect(shelf.marks()).toEqual({ a: ["read"] });
});

test("marks that the source refuses stay queued, and new articles still come", async () => {
  const shelf = shelfOf({ a: [] });
  const daemon = await ClockedDaemon.with({ shelf: shelf.config });
  shelf.set({ readOnly: true, marks: { a: [], b: [] } });
  await daemon.mark(TOP, 1, ["read"]);
  await daemon.idle();
  expect(await summary(daemon, TOP)).toEqual(["1 a read", "2 b"]);
  expect((await daemon.group(TOP)).error).toBe("Marks wait to be sent: The shelf is read-only.");
  expect(Math.max(...(await daemon.tries(TOP, 4)))).toBeLessThan(23 * MINUTE);
  shelf.set({ readOnly: false });
  await daemon.tries(TOP, 1);
  expect([shelf.marks().a, (await daemon.group(TOP)).error]).toEqual([["read"], null]);
});

test("entering a group that its source no longer has loses none of its articles", async () => {
  const shelf = shelfOf({ a: [] });
  const daemon = await ClockedDaemon.with({ shelf: shelf.config });
  shelf.set({ unlisted: true });
  await daemon.sync();
  await daemon.articles(TOP);
  await daemon.idle();
  expect(await summary(daemon, TOP)).toEqual(["1 a"]);
});
