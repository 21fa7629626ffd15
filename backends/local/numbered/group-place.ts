import { activeEntry, updateActive } from "./active-update.ts";
import { updateOverview } from "./overview-file.ts";
import { listNumbers } from "./plan.ts";

/** Where a group is written. */
export interface GroupPlace {
  root: string;
  name: string;
  folder: string;
  /** In nnml, which also keeps an overview in each folder. */
  activeFile: string | undefined;
  /** The highest number that the group is remembered to have had. */
  high: number;
}

/** The highest number that the group has ever had, as far as anything tells. */
export function highestNumber({ name, folder, activeFile, high }: GroupPlace): number {
  const listed = activeFile === undefined ? undefined : activeEntry(activeFile, name);
  return Math.max(high, listed?.high ?? 0, listNumbers(folder).at(-1) ?? 0);
}

/** Tells a running Gnus that the numbers up to `high` are taken. */
export function reserveNumbers({ name, activeFile }: GroupPlace, high: number): void {
  if (activeFile === undefined) return;
  updateActive(activeFile, name, (old) => ({ name, low: old?.low ?? 1, high: Math.max(high, old?.high ?? 0) }));
}

/** Brings nnml's overview and active file into line with the folder. */
export function updateIndexes({ name, folder, activeFile, high }: GroupPlace, changed: readonly number[] = []): void {
  if (activeFile === undefined) return;
  const numbers = listNumbers(folder);
  updateOverview(folder, numbers, changed);
  updateActive(activeFile, name, (old) => {
    const highest = Math.max(high, old?.high ?? 0, numbers.at(-1) ?? 0);
    return { name, low: numbers[0] ?? highest + 1, high: highest };
  });
}
