import type { Stats } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { timeLeft } from "./stamps.ts";

/** A program that is rewriting a file seldom pauses for this long. */
const PAUSE_MS = 500;
const PAUSES_AWAITED = 10;

/** Waits, for a few seconds at most, until a file is no longer being written. False if it still is. */
export async function awaitPause(look: () => Promise<Stats>, now: () => number, signal: AbortSignal): Promise<boolean> {
  for (let round = 0; round < PAUSES_AWAITED; round++) {
    const rest = timeLeft((await look()).mtimeMs, PAUSE_MS, now());
    if (rest === 0) return true;
    await setTimeout(Math.ceil(rest) + 1, undefined, { signal });
  }
  return false;
}
