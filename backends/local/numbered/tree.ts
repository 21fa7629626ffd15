import { realpath, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { unreadable } from "../file-error.ts";
import { identityOf, type WatchedFolder } from "../folder-watch.ts";
import { settledStamp, stampOf } from "../stamps.ts";
import type { Survey } from "./survey.ts";
import type { Work } from "./work.ts";

export interface Folder extends WatchedFolder, Survey {
  /** The names that lead to it from the top of the store. */
  steps: string[];
  stamp: string;
}

/** Listed as a group, so that its sync tells the user what is wrong. */
const UNREADABLE = { identity: "", stamp: "", folders: [], links: [], articles: 0, isGroup: true };

/** Every folder of a store once, the top first. Those that are as in `former` are not read again. */
export async function walkTree(
  { root, single }: { root: string; single?: boolean },
  former: readonly Folder[],
  work: Work,
  signal: AbortSignal,
): Promise<Folder[]> {
  const known = new Map(former.map((folder) => [folder.path, folder]));
  const found: Folder[] = [];
  const seen = new Set<string>();
  const links: string[][] = [];

  async function look(steps: string[]): Promise<Folder> {
    const path = join(root, ...steps);
    try {
      const stats = await stat(path);
      const old = known.get(path);
      if (old?.stamp === stampOf(stats)) return old;
      const stamp = await settledStamp(stats);
      return { path, steps, stamp, identity: identityOf(stats), ...(await work("surveyFolder", path)) };
    } catch (error) {
      if (steps.length === 0) throw unreadable(`the mail folder ${root}`, error);
      return { path, steps, ...UNREADABLE };
    }
  }

  async function visit(steps: string[]): Promise<void> {
    signal.throwIfAborted();
    const folder = await look(steps);
    const real = await realPathOf(folder.path);
    if (seen.has(real)) return;
    seen.add(real);
    found.push(folder);
    if (single) return;
    for (const name of folder.folders) await visit([...steps, name]);
    for (const name of folder.links) links.push([...steps, name]);
  }

  await visit([]);
  const top = await realPathOf(root);
  // Links come last, so that a folder keeps its own name. One that leads above the store would take in its neighbours.
  for (const steps of links) if (!top.startsWith(await realPathOf(join(root, ...steps)))) await visit(steps);
  return found;
}

async function realPathOf(folder: string): Promise<string> {
  return join(await realpath(folder).catch(() => folder), sep);
}
