import type { Stats } from "node:fs";
import { setTimeout } from "node:timers/promises";

/** Differs after any change to a file, or to a folder's list of names, that was made in a later tick of its clock. */
export function stampOf({ ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${ino}:${size}:${mtimeMs}:${ctimeMs}`;
}

/** For how many more milliseconds a change could leave the file's times as they are. */
export function restOfTick({ ctimeMs }: Stats): number {
  // A time without a fraction may come from FAT, which counts in steps of two seconds.
  const tick = ctimeMs % 1000 === 0 ? 2050 : 25;
  return timeLeft(ctimeMs, tick);
}

/** What remains of a period. One that starts far in the future was timed by a wrong clock, and counts as over. */
export function timeLeft(start: number, period: number, now = Date.now()): number {
  const age = now - start;
  return Math.abs(age) < period ? period - age : 0;
}

/** The stamp of a file, given only when its tick is over: what is read from then on is as new as the stamp. */
export async function settledStamp(stats: Stats): Promise<string> {
  const rest = restOfTick(stats);
  if (rest > 0) await setTimeout(rest);
  return stampOf(stats);
}
