import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  type Dirent,
} from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { resolvePath } from "../../../backends/resolve-path.ts";
import { replaceFile } from "../../../config/replace-file.ts";
import { codeOf, FormatError } from "../../../formats/errors.ts";
import { limits, printBytes } from "../../../formats/limits.ts";
import { encodeLike } from "../../../formats/saved-file.ts";
import { readRuleText } from "../rule-text.ts";

/** Gnus keeps whole spools of articles under these names in ~/News. */
const SPOOLS = new Set(["agent", "cache", "drafts", "marks", "node_modules"]);
/** A file system allows 255, and the copy that is written first needs a few more. */
const NAME_BYTES = 240;

export const isScoreFileName = (name: string): boolean => /(^|[./])(SCORE|ADAPT)$/.test(name);
export const isScriptName = (name: string): boolean =>
  /^[^./\\\p{Cc}][^/\\\p{Cc}]*(?<!\.d)\.[jt]s$/u.test(name) && Buffer.byteLength(name) <= NAME_BYTES;

/** Whether a client may write this file: a search of the score folder has to find it afterwards. */
export function isWritableName(scoreDir: string, name: string): boolean {
  const steps = name.split("/");
  return (
    scoreFileName(scoreDir, name) === name &&
    isInside(name) &&
    isScoreFileName(name) &&
    steps.length <= limits.scoreFolderDepth &&
    !SPOOLS.has(steps[0] ?? "") &&
    steps.every((step) => !/\p{Cc}|^[.#]/u.test(step) && Buffer.byteLength(step) <= NAME_BYTES)
  );
}

export function readFolder(folder: string): Dirent[] {
  return existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
}

/** The score files below a folder, and the folders that were searched. */
export function findScoreFiles(scoreDir: string, read: typeof readFolder): { names: string[]; folders: string[] } {
  const [names, queue]: [string[], string[]] = [[], [""]];
  for (const folder of queue) {
    for (const entry of read(join(scoreDir, folder))) {
      const name = join(folder, entry.name);
      if (/^[.#]/.test(entry.name)) continue;
      if (!entry.isDirectory() && isScoreFileName(name)) names.push(name);
      if (entry.isDirectory() && !SPOOLS.has(name) && name.split("/").length < limits.scoreFolderDepth)
        queue.push(name);
    }
  }
  return { names: names.sort(), folders: queue.map((folder) => join(scoreDir, folder)) };
}

export function findScripts(rulesDir: string): string[] {
  return existsSync(rulesDir) ? readdirSync(rulesDir).filter(isScriptName).sort() : [];
}

/** The name of the file that a path means: relative if it is in the score folder, else absolute. */
export function scoreFileName(scoreDir: string, written: string): string {
  const path = resolvePath(scoreDir, written);
  const inside = relative(scoreDir, path);
  return inside === ".." || inside.startsWith("../") ? path : inside;
}

export const isInside = (name: string): boolean => name !== "" && !isAbsolute(name);

/** Undefined if there is no such file. */
export function readRuleFile(folder: string, name: string): string | undefined {
  try {
    return readRuleText(resolve(folder, name));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Keeps the file's encoding, line ends and permissions, and writes through a symbolic link. */
export function writeRuleFile(folder: string, name: string, text: string): void {
  if (Buffer.byteLength(text) > limits.ruleFileBytes)
    throw new FormatError(
      `${name} would be over the limit of ${printBytes(limits.ruleFileBytes)}, so it was not changed.`,
    );
  const path = resolve(folder, name);
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    if (!existsSync(path)) return replaceFile(path, encodeLike(new Uint8Array(), text));
    const { mode } = statSync(path);
    replaceFile(realpathSync(path), encodeLike(readFileSync(path), text));
    chmodSync(path, mode);
  } catch (error) {
    throw error instanceof FormatError ? new FormatError(`${name} was not changed: ${error.message}.`) : error;
  }
}
