import { stat } from "node:fs/promises";
import type { ArticleRef, Context, Incoming, Writer } from "../../backend.ts";
import { SourceError } from "../../source-error.ts";
import { checkGroupName } from "../folders/bounds.ts";
import { makeRootOnce } from "../folders/first-use.ts";
import { writeQueue, type WriteQueue } from "../folders/write-queue.ts";
import { placeOnDisk } from "../place.ts";
import type { GroupFolders } from "./group-folders.ts";
import { spellingOnDisk } from "./group-names.ts";
import type { GroupPlace } from "./group-place.ts";
import { workOf, type Work } from "./work.ts";

/** Writes to a tree of numbered files, one call at a time, since all groups share the active file. */
export class NumberedWriter implements Writer {
  readonly #folders: GroupFolders;
  readonly #notes: Context["notes"];
  readonly #work: Work;
  readonly #queue: WriteQueue;

  constructor(folders: GroupFolders, context: Context) {
    this.#folders = folders;
    this.#notes = context.notes;
    this.#work = workOf(context);
    this.#queue = writeQueue(folders.layout.root);
  }

  accept(group: string, messages: Incoming[], signal: AbortSignal): Promise<void> {
    return this.#queue(`add to the group ${group}`, signal, async () => {
      const raws = messages.map(({ raw }) => raw);
      this.#remember(group, await this.#work("acceptArticles", await this.#existing(group, signal), raws));
    });
  }

  replace(group: string, article: ArticleRef, { raw }: Incoming, signal: AbortSignal): Promise<void> {
    return this.#queue(`replace an article of the group ${group}`, signal, async () => {
      await this.#work("replaceArticle", await this.#existing(group, signal), article, raw);
    });
  }

  remove(group: string, articles: ArticleRef[], signal: AbortSignal): Promise<void> {
    return this.#queue(`remove from the group ${group}`, signal, async () => {
      await this.#work("removeArticles", await this.#emptying(group, signal), articles);
    });
  }

  async placeOf(group: string, signal: AbortSignal): Promise<string | undefined> {
    return placeOnDisk((await this.#folders.find(group, signal))?.folder?.path);
  }

  createGroup(name: string, signal: AbortSignal): Promise<void> {
    return this.#queue(`create the group ${name}`, signal, async () => {
      if (!this.#folders.get(name)?.listed) checkGroupName(name);
      await makeRootOnce(this.#folders.layout.root, this.#notes, (root) => this.#work("makeFolder", root));
      await this.#folders.refresh(signal);
      await this.#work("startGroup", await this.#prepared(name));
      this.#folders.declare(name, true);
      await this.#folders.refresh(signal);
    });
  }

  renameGroup(name: string, target: string, signal: AbortSignal): Promise<void> {
    return this.#queue(`rename the group ${name}`, signal, async () => {
      checkGroupName(target);
      await this.#folders.refresh(signal);
      if (this.#folders.get(target)?.listed) {
        throw new SourceError("refused", `${this.#folders.layout.root} already has a group ${target}`);
      }
      const from = await this.#emptying(name, signal);
      await this.#work("moveGroup", from, await this.#prepared(target), this.#otherFolders(from));
      this.#remember(target, from.high);
      this.#folders.declare(target, true);
      await this.#forget(from, signal);
    });
  }

  deleteGroup(name: string, signal: AbortSignal): Promise<void> {
    return this.#queue(`delete the group ${name}`, signal, async () => {
      await this.#folders.refresh(signal);
      const group = this.#folders.get(name);
      if (!group?.listed) return;
      if (!group.folder) return this.#work("unlistGroup", this.#folders.layout.activeFile, name);
      const place = await this.#emptying(name, signal);
      await this.#work("removeGroup", place, this.#otherFolders(place));
      await this.#forget(place, signal);
    });
  }

  async #existing(name: string, signal: AbortSignal): Promise<GroupPlace> {
    if (!(await this.#folders.find(name, signal))?.listed) throw this.#folders.noFolder(name);
    return this.#prepared(name);
  }

  /** For a group that is about to lose articles. MH has no record of their numbers, so it is kept here. */
  async #emptying(name: string, signal: AbortSignal): Promise<GroupPlace> {
    const place = await this.#existing(name, signal);
    await this.#work("checkInside", place.root, place.folder);
    const high = await this.#work("highestNumber", place);
    this.#remember(name, high);
    return { ...place, high };
  }

  /** Makes the group's folder if it has none. */
  async #prepared(name: string): Promise<GroupPlace> {
    const { root, activeFile } = this.#folders.layout;
    let folder = this.#folders.get(name)?.folder?.path;
    if (folder === undefined) {
      checkGroupName(spellingOnDisk(name));
      folder = await this.#work("makeGroupFolder", root, spellingOnDisk(name));
    }
    return { root, name, folder, activeFile, high: this.#highest(name) };
  }

  #otherFolders({ folder }: GroupPlace): string[] {
    return this.#folders.paths().filter((path) => path !== folder);
  }

  /** A folder that stays, for the sake of other files in it, must not pass for an empty group. */
  async #forget({ name, folder }: GroupPlace, signal: AbortSignal): Promise<void> {
    this.#folders.declare(name, (await stat(folder).catch(() => null)) ? false : undefined);
    await this.#folders.refresh(signal);
  }

  #highest(group: string): number {
    return Number(this.#notes.get(`highest number ${group}`) ?? 0);
  }

  #remember(group: string, high: number): void {
    if (high > this.#highest(group)) this.#notes.set(`highest number ${group}`, String(high));
  }
}
