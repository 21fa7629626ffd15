import { existsSync, lstatSync, renameSync, rmSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { FormatError } from "../../../formats/errors.ts";
import { checkInside } from "../folders/bounds.ts";
import { flushFolder, makeFolder, removeIfEmpty, renameIfFree } from "../folders/durable.ts";
import { entriesOf, isFolderOrFree } from "../folders/entries.ts";
import { updateActive } from "./active-update.ts";
import { numberOf } from "./article-files.ts";
import { highestNumber, updateIndexes, type GroupPlace } from "./group-place.ts";
import { OVERVIEW } from "./overview-file.ts";
import { surveyFolder } from "./survey.ts";

/** What Gnus and MH keep about a folder's articles. */
const SIDE_FILES = [OVERVIEW, ".marks", ".nnmh-articles", ".mh_sequences"];

/**
 * Makes the folder that Gnus would look in: `a/b` for `a.b`. Where a file or a link is in the way of that, it makes
 * `a.b`, which Gnus prefers when it exists.
 */
export function makeGroupFolder(root: string, spelling: string): string {
  const steps = spelling.split(".");
  const [nested, flat] = [steps.map((_, depth) => join(root, ...steps.slice(0, depth + 1))), join(root, spelling)];
  const folders = !existsSync(flat) && nested.every(isFolderOrFree) ? nested : [flat];
  if (!folders.every(isFolderOrFree)) throw new FormatError(`the file or link ${flat} is in the way`);
  folders.forEach(makeFolder);
  return folders.at(-1) ?? flat;
}

export function startGroup(place: GroupPlace): void {
  checkInside(place.root, place.folder);
  updateIndexes(place);
}

/** Moves a group into a folder that has no articles. `kept` are the folders of the other groups. */
export function moveGroup(from: GroupPlace, to: GroupPlace, kept: string[]): void {
  for (const { root, folder } of [from, to]) checkInside(root, folder);
  const high = Math.max(highestNumber(from), highestNumber(to));
  if (canMoveWhole(from.folder, to.folder)) {
    renameSync(from.folder, to.folder);
    for (const { folder } of [from, to]) flushFolder(dirname(folder));
  } else {
    for (const name of ownFiles(from.folder)) moveFile(name, from.folder, to.folder);
    for (const { folder } of [to, from]) flushFolder(folder);
  }
  updateIndexes({ ...to, high });
  unlistGroup(from.activeFile, from.name);
  prune(from, kept);
}

/** Groups below a group stay where they are. */
function canMoveWhole(from: string, to: string): boolean {
  const { folders, links } = surveyFolder(from);
  return folders.length + links.length === 0 && lstatSync(from).isDirectory() && [...entriesOf(to)].length === 0;
}

function moveFile(name: string, from: string, to: string): void {
  if (SIDE_FILES.includes(name)) return renameSync(join(from, name), join(to, name));
  if (!renameIfFree(join(from, name), join(to, name))) throw new FormatError(`${join(to, name)} is in the way`);
}

export function removeGroup(place: GroupPlace, kept: string[]): void {
  const { root, folder } = place;
  checkInside(root, folder);
  for (const name of ownFiles(folder)) rmSync(join(folder, name), { force: true });
  flushFolder(folder);
  unlistGroup(place.activeFile, place.name);
  prune(place, kept);
}

export function unlistGroup(activeFile: string | undefined, name: string): void {
  if (activeFile !== undefined) updateActive(activeFile, name, () => null);
}

function ownFiles(folder: string): string[] {
  const { links } = surveyFolder(folder);
  return [...entriesOf(folder)]
    .filter((entry) => entry.isFile() || (entry.isSymbolicLink() && !links.includes(entry.name)))
    .map(({ name }) => name)
    .filter((name) => numberOf(name) !== undefined || SIDE_FILES.includes(name));
}

/** An empty folder would show as a group, so those that were only on the way to this one go too. */
function prune({ root, folder }: GroupPlace, kept: string[]): void {
  for (let path = folder; path.startsWith(join(root, sep)) && path !== root; path = dirname(path)) {
    if (kept.includes(path) || (existsSync(path) && !removeIfEmpty(path))) return;
  }
}
