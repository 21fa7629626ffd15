import type { Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import { timeLeft } from "./stamps.ts";

/** Mail programs break a dot lock that is older than this. */
const STALE_LOCK_MS = 5 * 60 * 1000;
/** A program that is rewriting a file seldom pauses for this long. */
const PAUSE_MS = 500;
const PAUSES_AWAITED = 10;

export async function isDotLocked(file: string, now: number): Promise<boolean> {
  const lock = await stat(`${file}.lock`).catch(() => null);
  return lock !== null && timeLeft(lock.mtimeMs, STALE_LOCK_MS, now) > 0;
}

/** Waits, for a few seconds at most, until a file is no longer being written. False if it still is. */
export async function awaitPause(look: () => Promise<Stats>, now: () => number, signal: AbortSignal): Promise<boolean> {
  for (let round = 0; round < PAUSES_AWAITED; round++) {
    const rest = timeLeft((await look()).mtimeMs, PAUSE_MS, now());
    if (rest === 0) return true;
    await setTimeout(Math.ceil(rest) + 1, undefined, { signal });
  }
  return false;
}
