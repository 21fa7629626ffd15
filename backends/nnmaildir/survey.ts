import { realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { unreadable } from "../local/file-error.ts";
import { identityOf, type WatchedFolder } from "../local/folder-watch.ts";
import { entriesOf, isFolder } from "../local/folders/entries.ts";
import { decodeFolderName } from "./folder-names.ts";

export const INBOX = "inbox";
/** In the order in which a message passes through them, so that a listing does not miss one on its way. */
export const MESSAGE_FOLDERS = ["new", "cur"];
export const OWN_FOLDERS = ["tmp", ...MESSAGE_FOLDERS];

export interface Survey {
  /** Each group's maildir. */
  maildirs: Map<string, string>;
  /** The folders in which a message or a maildir could appear. */
  watched: WatchedFolder[];
}

/** One of the two will do, since archives drop empty folders. But `new` may itself be a maildir in a folder of them. */
function isMaildir(path: string): boolean {
  return MESSAGE_FOLDERS.some((name) => isFolder(join(path, name)) && !isFolder(join(path, name, "cur")));
}

/** Finds the maildirs at and below `root`. A name is only ever looked up, so none can lead out of the store. */
export function surveyStore(root: string): Survey {
  const survey: Survey = { maildirs: new Map(), watched: [] };
  const seen = new Set<string>();
  const links: string[][] = [];

  function take(steps: string[]): void {
    const real = realpathSync(join(root, ...steps));
    if (seen.has(real)) return;
    seen.add(real);
    const usual = nameOf(steps);
    survey.maildirs.set(survey.maildirs.has(usual) ? `./${steps.join("/")}` : usual, join(root, ...steps));
    for (const name of MESSAGE_FOLDERS) survey.watched.push(...watchable(join(root, ...steps, name)));
  }

  function visit(steps: string[]): void {
    const path = join(root, ...steps);
    const isGroup = isMaildir(path);
    const isHidden = steps.at(-1)?.startsWith(".") ?? false;
    if (isGroup) take(steps);
    survey.watched.push(...watchable(path));
    if (isHidden) return;
    for (const entry of [...entriesOf(path)].sort((a, b) => (a.name < b.name ? -1 : 1))) {
      // Dovecot moves a folder to `..DOVECOT-TRASHED` to delete it.
      if (entry.name.startsWith("..") || (isGroup && OWN_FOLDERS.includes(entry.name))) continue;
      if (entry.isSymbolicLink()) links.push([...steps, entry.name]);
      else if (entry.isDirectory()) visitBelow([...steps, entry.name]);
    }
  }

  function visitBelow(steps: string[]): void {
    try {
      visit(steps);
    } catch {
      // Listed as a group, so that its sync tells the user what is wrong.
      if (isFolder(join(root, ...steps)) && steps.at(-1) !== "lost+found") take(steps);
    }
  }

  try {
    visit([]);
  } catch (error) {
    throw unreadable(`the mail folder ${root}`, error);
  }
  // Links come last, so that a maildir keeps its own name.
  for (const steps of links) if (isMaildir(join(root, ...steps))) take(steps);
  return survey;
}

function nameOf(steps: string[]): string {
  return steps.map((step) => (step.startsWith(".") ? decodeFolderName(step.slice(1)) : step)).join(".") || INBOX;
}

function watchable(path: string): WatchedFolder[] {
  return isFolder(path) ? [{ path, identity: identityOf(statSync(path)) }] : [];
}
