// Which file holds which group.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { textAt } from "../../formats/byte-source.ts";
import { withFileSource } from "../local/file-source.ts";

/** Hidden files, Emacs's backups, and what Gnus and mail programs keep beside the mail. */
export const NO_GROUP = /^[.#]|~$|\.(?:nov|mrk|lock)$|\.lock\.[\da-f]{8}$|^(?:active|newsgroups)$/;

/** Each group with its file. One that only the active file knows has null, since Gnus makes a file with its first mail. */
export function findFiles(root: string, active: readonly string[]): Map<string, string | null> {
  const files = new Map(active.filter(staysInside).map((name) => [name, fileOf(root, name) ?? null]));
  const taken = new Set(files.values());
  for (const steps of walk(root, [])) {
    const file = join(root, ...steps);
    const name = files.has(steps.join(".")) ? steps.join("/") : steps.join(".");
    if (!taken.has(file) && looksLikeMbox(file)) files.set(name, file);
  }
  return files;
}

/** The file of a group, which Gnus looks for as `a.b` and then as `a/b`. */
export function fileOf(root: string, name: string): string | undefined {
  return [join(root, name), join(root, ...name.split("."))].find(isFile);
}

function staysInside(name: string): boolean {
  return !name.includes("\0") && !name.split(/[./]/).includes("");
}

/** Files before folders, so that `a.b` comes before `a/b`. Links to folders are not followed, as they may form loops. */
function* walk(root: string, steps: string[]): Generator<string[]> {
  const entries = readdirSync(join(root, ...steps), { withFileTypes: true });
  const usable = entries.filter(({ name }) => !NO_GROUP.test([...steps, name].join(".")) && !/^[.#]/.test(name));
  for (const entry of usable) if (!entry.isDirectory()) yield [...steps, entry.name];
  for (const entry of usable) {
    try {
      if (entry.isDirectory()) yield* walk(root, [...steps, entry.name]);
    } catch {
      // Such as lost+found. Any group in it that the active file names is still listed.
    }
  }
}

/** A file that cannot be read counts, so that its sync tells the user what is wrong. */
function looksLikeMbox(file: string): boolean {
  if (!isFile(file)) return false;
  try {
    return withFileSource(file, 0, (source) => /^(?:\xef\xbb\xbf)?\s*(?:From |$)/.test(textAt(source, 0, 64)));
  } catch {
    return true;
  }
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
