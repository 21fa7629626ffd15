import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { resolvePath } from "../../../backends/resolve-path.ts";
import { replaceFile } from "../../../config/replace-file.ts";
import { decodeSavedFile } from "../../../formats/charset.ts";
import { codeOf } from "../../../formats/errors.ts";
import { limits, printBytes } from "../../../formats/limits.ts";
import { encodeLike } from "../../../formats/saved-file.ts";

/** Gnus keeps whole spools of articles under these names in ~/News. */
const SPOOLS = new Set(["agent", "cache", "drafts", "marks", "node_modules"]);
const DEEPEST_FOLDER = 8;

export const isScoreFileName = (name: string): boolean => /(^|[./])(SCORE|ADAPT)$/.test(name);
export const isScriptName = (name: string): boolean => /^[^./\\\p{Cc}][^/\\\p{Cc}]*(?<!\.d)\.[jt]s$/u.test(name);

/** The score files below a folder, and the folders that were searched. */
export function findScoreFiles(scoreDir: string): { names: string[]; folders: string[] } {
  const [names, queue]: [string[], string[]] = [[], [""]];
  for (const folder of queue) {
    for (const entry of existsSync(join(scoreDir, folder))
      ? readdirSync(join(scoreDir, folder), { withFileTypes: true })
      : []) {
      const name = join(folder, entry.name);
      if (/^[.#]/.test(entry.name)) continue;
      if (!entry.isDirectory() && isScoreFileName(name)) names.push(name);
      if (entry.isDirectory() && !SPOOLS.has(name) && name.split("/").length < DEEPEST_FOLDER) queue.push(name);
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
    const stats = statSync(resolve(folder, name));
    if (!stats.isFile()) throw new Error("it is not a file");
    if (stats.size > limits.ruleFileBytes)
      throw new Error(`it is over the limit of ${printBytes(limits.ruleFileBytes)}`);
    return decodeSavedFile(readFileSync(resolve(folder, name)));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Keeps the file's encoding and line ends, and writes through a symbolic link. */
export function writeRuleFile(folder: string, name: string, text: string): void {
  const path = resolve(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  if (existsSync(path)) replaceFile(realpathSync(path), encodeLike(readFileSync(path), text));
  else replaceFile(path, text);
}
