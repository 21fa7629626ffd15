import { existsSync, lstatSync, mkdirSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { textAt } from "../../formats/byte-source.ts";
import { FormatError } from "../../formats/errors.ts";
import { withFileSource } from "../local/file-source.ts";
import { checkInside } from "../local/folders/bounds.ts";
import { flushFolder, renameIfFree } from "../local/folders/durable.ts";
import { createMailbox } from "../local/mailbox/append.ts";
import { stampOf } from "../local/stamps.ts";
import { fileOf } from "./group-files.ts";

/** Gives the group's file, which is made if there is none. */
export function createFile(root: string, name: string): string {
  mkdirSync(root, { recursive: true, mode: 0o700 });
  const mailbox = fileOf(root, name) ?? newFileOf(root, name);
  createMailbox({ mailbox, format: "mbox", filedBy: "X-Gnus-Article-Number" });
  return mailbox;
}

export function renameFile(root: string, file: string, target: string): void {
  if (lstatSync(file).isSymbolicLink())
    throw new FormatError("it is a link, which would lead elsewhere from a new place");
  const renamed = fileOf(root, target) ?? newFileOf(root, target);
  if (!renameIfFree(file, renamed)) throw new FormatError(`${renamed} exists already (choose another name)`);
  for (const changed of [renamed, file]) {
    dropOverview(changed);
    flushFolder(dirname(changed));
  }
}

/** "stale", and no change, if the file no longer has `stamp`. */
export function deleteFile(file: string, stamp: string): "stale" | undefined {
  dropOverview(file);
  if (stampOf(statSync(file)) !== stamp) return "stale";
  rmSync(file);
  flushFolder(dirname(file));
  return undefined;
}

/** Gnus makes an overview anew when it is missing, and adds to an old one, but never notices that a line is wrong. */
export function dropOverview(file: string): void {
  const overview = `${file}.nov`;
  if (!existsSync(overview) || !statSync(overview).isFile()) return;
  if (withFileSource(overview, 0, (source) => /^(?:\d+\t|$)/.test(textAt(source, 0, 32)))) rmSync(overview);
}

/** `a/b` if the folder `a` is there. A new folder would keep `a` from ever being a group, so else it is `a.b`. */
function newFileOf(root: string, name: string): string {
  const nested = join(root, ...name.split("."));
  const hasFolder = existsSync(dirname(nested)) && statSync(dirname(nested)).isDirectory();
  const file = hasFolder && !existsSync(nested) ? nested : join(root, name);
  checkInside(root, dirname(file));
  if (lstatSync(file, { throwIfNoEntry: false })) throw new FormatError(`${file} is in the way (choose another name)`);
  return file;
}
