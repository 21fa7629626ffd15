import { existsSync, readFileSync, statSync } from "node:fs";
import { parseActive } from "../../../formats/active.ts";
import { FormatError } from "../../../formats/errors.ts";
import { limits } from "../../../formats/limits.ts";
import { decodeSavedFile } from "../../../formats/saved-file.ts";
import { activeEntry, updateActive } from "../numbered/active-update.ts";

/** Takes `count` numbers above `floor` and above all that were taken before, and gives the last. */
export function takeInActive(file: string, name: string, floor: number, count: number): number {
  checkIsActive(file);
  let high = floor;
  updateActive(file, name, (old) => {
    high = Math.max(floor, old?.high ?? 0) + count;
    return { name, low: old?.low ?? 1, high };
  });
  return high;
}

/** Gives a group's numbers to `target`, or with null just drops its line. */
export function moveInActive(file: string, name: string, target: string | null): void {
  checkIsActive(file);
  const entry = activeEntry(file, name);
  if (target !== null) updateActive(file, target, () => ({ low: 1, high: 0, ...entry, name: target }));
  updateActive(file, name, () => null);
}

/** A wrong path in the configuration must not get someone's file edited. */
function checkIsActive(file: string): void {
  if (!existsSync(file) || statSync(file).size > limits.activeBytes) return;
  const bytes = readFileSync(file);
  const lines = decodeSavedFile(bytes).match(/^[ \t]*[^\s;]/gm)?.length ?? 0;
  if (parseActive(bytes).length * 2 >= lines) return;
  throw new FormatError("it is not a list of groups, with NAME HIGH LOW y on each line (check the path)");
}
