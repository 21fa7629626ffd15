import { stat } from "node:fs/promises";
import type { Context } from "../../backend.ts";

const NOTE = "root seen";

export function noteRootSeen(notes: Context["notes"]): void {
  if (notes.get(NOTE) === undefined) notes.set(NOTE, "yes");
}

/** Makes a new store's folder. One that was there before is not made again: its disk may only be unmounted. */
export async function makeRootOnce(
  root: string,
  notes: Context["notes"],
  make: (root: string) => Promise<void>,
): Promise<void> {
  if (notes.get(NOTE) === undefined && !(await stat(root).catch(() => null))) await make(root);
}
