import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { withDotLock } from "../../../backends/local/dot-lock.ts";
import { isMissing, reasonOf, TOO_LARGE, unreadable } from "../../../backends/local/file-error.ts";
import { awaitPause } from "../../../backends/local/other-writers.ts";
import { timeLeft } from "../../../backends/local/stamps.ts";
import { SourceError } from "../../../backends/source-error.ts";
import { messageOf } from "../../../formats/errors.ts";
import { readNote, writeNote } from "../../store/servers.ts";
import type { Box, Origin } from "./crash-box.ts";
import type { Fetch, Round } from "./round.ts";

type CrashBox = typeof import("./crash-box.ts");
const CRASH_BOX = new URL("./crash-box.js", import.meta.url);
/** Holds, under a box's name, how far it has been delivered. */
const NOTES = "#crash-boxes";
/** After this long, nobody is going to finish a half-written message. */
const ABANDONED_MS = 5 * 60 * 1000;

export function spoolFile(path: string): Fetch {
  return async (round) => {
    // A spool is missing while it has no mail, but its folder is not.
    await fetchSpools(round, async () => {
      await stat(dirname(path)).catch((error: unknown) => Promise.reject(unreadable(`the folder of ${path}`, error)));
      return [{ spool: path }];
    });
  };
}

/** A folder of spool files, as procmail leaves them. Each is named for its group. */
export function spoolFolder({ path, suffix, split }: { path: string; suffix: string; split: boolean }): Fetch {
  return (round) =>
    fetchSpools(round, async () => {
      const entries = await readdir(path, { withFileTypes: true }).catch((error: unknown) =>
        Promise.reject(unreadable(path, error)),
      );
      return entries
        .filter(
          (entry) => !entry.isDirectory() && entry.name.endsWith(suffix) && !/^\.|\.lock(\.\w{8})?$/.test(entry.name),
        )
        .map(({ name }) => name)
        .sort()
        .map((name) => ({
          spool: join(path, name),
          group: split ? undefined : name.slice(0, name.length - suffix.length),
        }));
    });
}

/** Delivers what crash boxes hold, and takes nothing new. */
export const crashBoxes: Fetch = (round) => fetchSpools(round, () => Promise.resolve([]));

async function fetchSpools(round: Round, find: () => Promise<Origin[]>): Promise<void> {
  const { offload, signal, crashBoxes: parent } = round;
  const work = offload<CrashBox>(CRASH_BOX);
  const unsettled = new Set<string>();
  const complainOf = (spool: string) => (error: unknown) => {
    signal.throwIfAborted();
    unsettled.add(spool);
    round.complain(
      error instanceof SourceError ? messageOf(error) : `Cannot take mail from ${spool}: ${reasonOf(error)}`,
    );
  };

  for (const box of (await work("listBoxes", parent)).filter(({ inDoubt }) => inDoubt)) {
    const settle = (): Promise<void> => work("settleDoubt", box);
    const isGone = await stat(dirname(box.spool)).then(() => false, isMissing);
    await (isGone ? settle() : withDotLock(box.spool, signal, settle)).catch(complainOf(box.spool));
  }
  await deliverBoxes(round);
  for (const origin of (await find()).filter(({ spool }) => !unsettled.has(spool))) {
    if (await takeSpool(round, origin).catch(complainOf(origin.spool))) await deliverBoxes(round);
  }
  for (const name of await readdir(parent).catch(() => []))
    if (name.endsWith(".eml"))
      round.complain(`A message was set aside as ${join(parent, name)}: ${TOO_LARGE}. Move it away.`);
}

/** False when there was no mail. */
async function takeSpool({ offload, signal, now, crashBoxes: parent }: Round, origin: Origin): Promise<boolean> {
  const { spool } = origin;
  const work = offload<CrashBox>(CRASH_BOX);
  const stats = await stat(spool).catch((error: unknown) => (isMissing(error) ? undefined : Promise.reject(error)));
  if (stats && !stats.isFile()) throw new Error("it is not a file");
  if (!stats || stats.size === 0) return false;
  await withDotLock(spool, signal, async () => {
    const isAtRest =
      (await work("endingOf", spool)) === "message" || (await awaitPause(() => stat(spool), now, signal));
    const { mtimeMs, size } = await stat(spool);
    const isCut = size > 0 && (await work("endingOf", spool)) === "cut" && timeLeft(mtimeMs, ABANDONED_MS, now()) > 0;
    if (isCut) throw new Error("it is half written, or not an mbox, so it is left alone for now");
    if (!isAtRest || !(await work("emptySpool", parent, origin))) throw new Error("another program is writing to it");
  });
  return true;
}

async function deliverBoxes(round: Round): Promise<void> {
  const boxes = await round.offload<CrashBox>(CRASH_BOX)("listBoxes", round.crashBoxes);
  for (const box of boxes.filter(({ inDoubt }) => !inDoubt)) await deliverBox(round, box);
}

async function deliverBox(round: Round, { folder, group }: Box): Promise<void> {
  const { store, offload } = round;
  const work = offload<CrashBox>(CRASH_BOX);
  const name = basename(folder);
  const reach = (offset: number | null): void =>
    store.write(() => {
      writeNote(store, NOTES, name, offset?.toString());
      round.settle(name);
    });
  for (;;) {
    const reached = readNote(store, NOTES, name);
    const { messages, next } = await work("readBox", folder, reached === undefined ? undefined : Number(reached));
    await round.deliver(
      messages.map(({ offset, ...message }) => ({ ...message, id: `${name} ${offset}`, marks: [], group })),
    );
    if (next === null) await work("removeBox", folder);
    reach(next);
    if (next === null) return;
  }
}
