import { createHash } from "node:crypto";
import { join } from "node:path";
import type { ArticleRef, Backend, Batch, Context, GroupInfo } from "../../backend.ts";
import { SourceError } from "../../source-error.ts";
import { activeNames } from "../active-file.ts";
import { unreadable } from "../file-error.ts";
import { FolderWatch } from "../folder-watch.ts";
import { numberOf } from "./article-files.ts";
import { FolderSync } from "./folder-sync.ts";
import { nameFolders, type NamedFolder } from "./group-names.ts";
import { walkTree, type Folder } from "./tree.ts";
import { workOf } from "./work.ts";

/** A tree of folders, each a group, in which an article is a file named by its number. */
export class NumberedStore implements Backend {
  readonly #root: string;
  readonly #activeFile: string | undefined;
  readonly #context: Context;
  readonly #syncs = new Map<string, FolderSync>();
  #tree: Folder[] = [];
  #named = new Map<string, NamedFolder>();
  #groupByPath = new Map<string, string>();
  /** Runs even if nobody listens, since only a watch tells of a file that is written over. */
  readonly #watch = new FolderWatch((path, name) => this.#notice(path, name));
  #changed: (group?: string) => void = () => {};

  constructor(root: string, activeFile: string | undefined, context: Context) {
    this.#root = root;
    this.#activeFile = activeFile;
    this.#context = context;
  }

  async groups(signal: AbortSignal): Promise<GroupInfo[]> {
    this.#tree = await walkTree(this.#root, this.#tree, workOf(this.#context), signal);
    this.#named = nameFolders(this.#tree, this.#activeFile === undefined ? [] : await activeNames(this.#activeFile));
    const listed = [...this.#named].filter(([name, group]) => this.#isGroup(name, group));
    this.#groupByPath = new Map(listed.flatMap(([name, { folder }]) => (folder ? [[folder.path, name]] : [])));
    this.#watch.cover(this.#tree);
    if (listed.length === 0 && this.#tree[0]?.articles) {
      throw new SourceError(
        "broken",
        `${this.#root} holds articles, not groups: set "directory" to the folder above it`,
      );
    }
    return listed.map(([name, { folder }]) => ({ name, estimate: folder?.articles ?? 0 }));
  }

  async *changes(group: string, cursor: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    signal.throwIfAborted();
    const sync = await this.#syncOf(group, signal);
    const folder = this.#named.get(group)?.folder;
    if (folder && !this.#watch.covers(folder)) sync?.suspect();
    if (sync) yield* sync.changes(cursor, signal);
    // Gnus makes a group's folder when the first article comes.
    else if (cursor !== null || !this.#named.has(group)) throw this.#noFolder(group);
  }

  async article(group: string, { key }: ArticleRef, signal: AbortSignal): Promise<Uint8Array> {
    signal.throwIfAborted();
    const sync = await this.#syncOf(group, signal);
    if (!sync) throw this.#noFolder(group);
    const file = join(sync.folder, String(Number.parseInt(key, 10)));
    const message = await workOf(this.#context, "urgent")("readMessage", sync.folder, key).catch((error: unknown) => {
      throw unreadable(`the article ${file}`, error);
    });
    if (message) return message;
    sync.suspect();
    throw new SourceError("gone", `The article ${file} has been removed or renumbered: sync ${group} and try again`);
  }

  watch(changed: (group?: string) => void): void {
    this.#changed = changed;
  }

  close(): Promise<void> {
    this.#watch.close();
    return Promise.resolve();
  }

  /** A folder that has held articles stays a group, or the going of its last one would never be reported. */
  #isGroup(name: string, { folder, listed }: NamedFolder): boolean {
    const [{ notes }, note] = [this.#context, `held articles ${name}`];
    if (folder?.articles && notes.get(note) === undefined) notes.set(note, "yes");
    return listed || notes.get(note) !== undefined;
  }

  #notice(path: string, name: string | null): void {
    if (name?.startsWith(".")) return;
    const group = this.#groupByPath.get(path);
    if (group === undefined || (name !== null && numberOf(name) === undefined)) return this.#changed();
    this.#syncs.get(group)?.suspect();
    this.#changed(group);
  }

  async #syncOf(group: string, signal: AbortSignal): Promise<FolderSync | undefined> {
    if (!this.#named.get(group)?.folder) await this.groups(signal);
    const path = this.#named.get(group)?.folder?.path;
    if (path === undefined) return undefined;
    if (this.#syncs.get(group)?.folder !== path) {
      const journals = join(this.#context.directory, createHash("sha256").update(group).digest("hex").slice(0, 24));
      this.#syncs.set(group, new FolderSync(path, journals, workOf(this.#context), () => this.#context.now()));
    }
    return this.#syncs.get(group);
  }

  #noFolder(group: string): SourceError {
    return new SourceError(
      "gone",
      `${this.#root} has no folder for the group ${group}: it may have been renamed or deleted`,
    );
  }
}
