import { join } from "node:path";
import type { Context, Writer } from "../backend.ts";
import { checkGroupName } from "../local/folders/bounds.ts";
import { makeRootOnce } from "../local/folders/first-use.ts";
import type { WriteQueue } from "../local/folders/write-queue.ts";
import { placeOnDisk } from "../local/place.ts";
import { SourceError } from "../source-error.ts";
import { encodeFolderName } from "./folder-names.ts";
import { INBOX, OWN_FOLDERS } from "./survey.ts";
import type { Work } from "./work.ts";

/** What a writer needs of its store. */
export interface Maildirs {
  root: string;
  notes: Context["notes"];
  work: Work;
  queue: WriteQueue;
  /** Looks afresh for each group's maildir. */
  survey: () => Promise<ReadonlyMap<string, string>>;
  /** Fails if there is no such group. */
  maildirOf: (group: string) => Promise<string>;
}

export function maildirWriter({ root, notes, work, queue, survey, maildirOf }: Maildirs): Writer {
  /** Beside a maildir at the top, a group is a folder of Maildir++. */
  function placeFor(name: string, maildirs: ReadonlyMap<string, string>): string {
    checkGroupName(name);
    const isPlusPlus = maildirs.get(INBOX) === root;
    if (isPlusPlus ? name.toLowerCase() === INBOX : OWN_FOLDERS.includes(name)) {
      throw new SourceError("refused", `"${name}" cannot name a group: maildirs have a use of their own for it`);
    }
    return join(root, isPlusPlus ? `.${encodeFolderName(name)}` : name);
  }

  function belowTop(maildir: string): string {
    if (maildir !== root) return maildir;
    throw new SourceError("refused", `The group ${INBOX} is ${root} itself, so it cannot be renamed or deleted`);
  }

  return {
    accept: (group, messages, signal) =>
      queue(`add to the group ${group}`, signal, async () =>
        work("acceptArticles", root, await maildirOf(group), messages),
      ),

    replace: (group, article, message, signal) =>
      queue(`replace an article of the group ${group}`, signal, async () =>
        work("replaceArticle", root, await maildirOf(group), article, message),
      ),

    remove: (group, articles, signal) =>
      queue(`remove from the group ${group}`, signal, async () =>
        work("removeArticles", root, await maildirOf(group), articles),
      ),

    placeOf: async (group) => placeOnDisk(await maildirOf(group)),

    createGroup: (name, signal) =>
      queue(`create the group ${name}`, signal, async () => {
        await makeRootOnce(root, notes, () => work("makeFolder", root));
        const maildirs = await survey();
        if (!maildirs.has(name)) await work("makeMaildir", root, placeFor(name, maildirs));
      }),

    renameGroup: (name, target, signal) =>
      queue(`rename the group ${name}`, signal, async () => {
        const maildirs = await survey();
        const to = placeFor(target, maildirs);
        if (maildirs.has(target) || [...maildirs.values()].includes(to)) {
          throw new SourceError("refused", `${root} already has a group ${target}`);
        }
        await work("moveMaildir", root, belowTop(await maildirOf(name)), to);
        await survey();
      }),

    deleteGroup: (name, signal) =>
      queue(`delete the group ${name}`, signal, async () => {
        const maildir = (await survey()).get(name);
        if (maildir !== undefined) await work("removeMaildir", root, belowTop(maildir));
        await survey();
      }),
  };
}
