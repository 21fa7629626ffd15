import { existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { FormatError } from "../../formats/errors.ts";
import { flushFolder, makeFolder, removeIfEmpty, renameIfFree } from "../local/folders/durable.ts";
import { isFolderOrFree } from "../local/folders/entries.ts";
import { listMessages } from "./listing.ts";
import { OWN_FOLDERS, surveyStore } from "./survey.ts";
import { flushMaildir, prepareMaildir } from "./write-articles.ts";

/** Tells a delivery agent that a maildir is a folder of Maildir++. */
const MARKER = "maildirfolder";

export function makeMaildir(root: string, maildir: string): void {
  if (!isFolderOrFree(maildir)) throw new FormatError(`the file or link ${maildir} is in the way`);
  makeFolder(maildir);
  const marker = join(maildir, MARKER);
  if (basename(maildir).startsWith(".") && !existsSync(marker)) writeFileSync(marker, "", { flag: "wx", mode: 0o600 });
  prepareMaildir(root, maildir);
}

export function moveMaildir(root: string, from: string, to: string): void {
  prepareMaildir(root, from);
  const holdsNoGroups = surveyStore(from).maildirs.size === 1;
  if (holdsNoGroups && isFolderOrFree(from) && isFolderOrFree(to) && !existsSync(to)) {
    renameSync(from, to);
    for (const maildir of [to, from]) flushFolder(dirname(maildir));
    return;
  }
  makeMaildir(root, to);
  for (const file of listMessages(from).files) {
    if (!renameIfFree(join(from, file), join(to, file))) throw new FormatError(`${join(to, file)} is in the way`);
  }
  flushMaildir(to);
  dismantle(from);
}

export function removeMaildir(root: string, maildir: string): void {
  prepareMaildir(root, maildir);
  for (const file of listMessages(maildir).files) rmSync(join(maildir, file), { force: true });
  dismantle(maildir);
}

/** Only empty folders go, so a message that has just been delivered keeps its group. */
function dismantle(maildir: string): void {
  flushMaildir(maildir);
  for (const name of OWN_FOLDERS) removeIfEmpty(join(maildir, name));
  const kept = ["new", "cur"].find((name) => existsSync(join(maildir, name)));
  if (kept !== undefined) {
    for (const name of OWN_FOLDERS) makeFolder(join(maildir, name));
    throw new FormatError(`${join(maildir, kept)} holds new mail or other files, so the group stays`);
  }
  rmSync(join(maildir, MARKER), { force: true });
  removeIfEmpty(maildir);
}
