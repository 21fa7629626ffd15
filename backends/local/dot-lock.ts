import { randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { link, lstat, readFile, rm, utimes, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { setTimeout } from "node:timers/promises";
import { codeOf } from "../../formats/errors.ts";
import { SourceError } from "../source-error.ts";
import { unwritable } from "./file-error.ts";
import { stampOf, timeLeft } from "./stamps.ts";

/** Mail programs break a dot lock that is older than this. */
const STALE_MS = 5 * 60 * 1000;
const TOUCH_MS = 30_000;
const RETRY_MS = 50;
const PATIENCE_MS = 5000;
/** The process id comes first, where liblockfile looks for it. */
const SIGNATURE = ` tidings ${hostname()}\n`;

const turns = new Map<string, Promise<unknown>>();

/** Runs `work` while holding FILE.lock. Calls for one file take turns; another program gets `patience` to let go. */
export function withDotLock<Result>(
  file: string,
  signal: AbortSignal,
  work: () => Promise<Result>,
  patience = PATIENCE_MS,
): Promise<Result> {
  const result = (turns.get(file) ?? Promise.resolve()).then(async () => {
    await acquire(file, signal, patience);
    return whileHolding(`${file}.lock`, work);
  });
  const turn: Promise<unknown> = result.catch(() => {}).then(() => turns.get(file) === turn && turns.delete(file));
  turns.set(file, turn);
  return result;
}

export async function isDotLocked(file: string, now: number): Promise<boolean> {
  const stats = await lstat(`${file}.lock`).catch(() => null);
  return stats !== null && !(await isStale(`${file}.lock`, stats, now));
}

async function acquire(file: string, signal: AbortSignal, patience: number): Promise<void> {
  const lock = `${file}.lock`;
  for (let waited = 0; ; waited += RETRY_MS) {
    signal.throwIfAborted();
    try {
      if ((await create(lock)) || ((await breakIfStale(lock)) && (await create(lock)))) return;
    } catch (error) {
      throw unwritable(`the lock ${lock}`, error);
    }
    if (waited >= patience) {
      throw new SourceError("refused", `${file} is locked by another program (if none is using it, remove ${lock})`);
    }
    await setTimeout(RETRY_MS, undefined, { signal });
  }
}

async function whileHolding<Result>(lock: string, work: () => Promise<Result>): Promise<Result> {
  const touch = setInterval(() => void utimes(lock, new Date(), new Date()).catch(() => {}), TOUCH_MS).unref();
  try {
    return await work();
  } finally {
    clearInterval(touch);
    // The work is done, and must not be reported as failed. A lock that stays goes stale.
    await rm(lock, { force: true }).catch(() => {});
  }
}

/** A link is atomic on NFS too, and no crash can leave it without the name of its holder. */
async function create(lock: string): Promise<boolean> {
  const [draft, holder] = [`${lock}.${randomUUID().slice(0, 8)}`, `${process.pid}${SIGNATURE}`];
  try {
    await writeFile(draft, holder, { flag: "wx", mode: 0o644 });
    // FAT has no links.
    await link(draft, lock).catch(() => writeFile(lock, holder, { flag: "wx", mode: 0o644 }));
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  } finally {
    await rm(draft, { force: true });
  }
}

async function breakIfStale(lock: string): Promise<boolean> {
  const stats = await lstat(lock).catch(() => null);
  if (!stats || !(await isStale(lock, stats, Date.now()))) return false;
  const again = await lstat(lock).catch(() => null);
  if (again && stampOf(again) === stampOf(stats)) await rm(lock, { force: true });
  return true;
}

async function isStale(lock: string, stats: Stats, now: number): Promise<boolean> {
  // Something as large as a message is no lock, whatever its name, and must never be removed.
  if (stats.isDirectory() || stats.size > 256) return false;
  const holder = stats.isFile() ? await readFile(lock, "latin1").catch(() => "") : "";
  const pid = Number.parseInt(holder);
  const isOld = timeLeft(stats.mtimeMs, STALE_MS, now) === 0;
  if (!holder.endsWith(SIGNATURE)) return isOld && !isRunning(pid);
  // In a container, each start gets the same process id.
  const isFromFormerRun = pid === process.pid && stats.mtimeMs < Date.now() - process.uptime() * 1000;
  return isOld || isFromFormerRun || !isRunning(pid);
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}
