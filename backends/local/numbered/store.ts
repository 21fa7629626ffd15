import { join } from "node:path";
import type { ArticleRef, Backend, Batch, Context, Fetched, GroupInfo, Reader, Writer } from "../../backend.ts";
import { FolderWatch } from "../folder-watch.ts";
import { fetchMany, onlyMessage } from "../folders/fetch-many.ts";
import { noteRootSeen } from "../folders/first-use.ts";
import { journalsOf } from "../folders/journal-file.ts";
import { numberInKey, numberOf } from "./article-files.ts";
import { FolderSync } from "./folder-sync.ts";
import { GroupFolders, type Layout } from "./group-folders.ts";
import { workOf } from "./work.ts";
import { NumberedWriter } from "./writer.ts";

const READER = new URL("./message-reader.js", import.meta.url);

/** A tree of folders, each a group, in which an article is a file named by its number. */
export class NumberedStore implements Backend {
  readonly writer?: Writer;
  readonly #folders: GroupFolders;
  readonly #context: Context;
  readonly #syncs = new Map<string, FolderSync>();
  /** Runs even if nobody listens, since only a watch tells of a file that is written over. */
  readonly #watch = new FolderWatch((path, name) => this.#notice(path, name));
  #changed: (group?: string) => void = () => {};

  constructor(layout: Layout & { writable?: boolean }, context: Context) {
    this.#context = context;
    this.#folders = new GroupFolders(layout, context, (tree) => {
      noteRootSeen(context.notes);
      this.#watch.cover(tree);
    });
    if (layout.writable) this.writer = new NumberedWriter(this.#folders, context);
  }

  groups(signal: AbortSignal): Promise<GroupInfo[]> {
    return this.#folders.refresh(signal);
  }

  async *changes(group: string, cursor: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    signal.throwIfAborted();
    const sync = await this.#syncOf(group, signal);
    const named = this.#folders.get(group);
    if (named?.folder && !this.#watch.covers(named.folder)) sync?.suspect();
    if (sync) yield* sync.changes(cursor, signal);
    // Gnus makes a group's folder when the first article comes.
    else if (cursor !== null || !named) throw this.#folders.noFolder(group);
  }

  article(group: string, article: ArticleRef, signal: AbortSignal): Promise<Uint8Array> {
    return onlyMessage(this.#fetch(group, [article], signal, "urgent"));
  }

  articles(group: string, articles: ArticleRef[], signal: AbortSignal): AsyncIterable<Fetched> {
    return this.#fetch(group, articles, signal);
  }

  async reader(group: string, signal: AbortSignal): Promise<Reader> {
    const sync = await this.#syncOf(group, signal);
    if (!sync) throw this.#folders.noFolder(group);
    return { module: READER.href, place: sync.folder };
  }

  watch(changed: (group?: string) => void): void {
    this.#changed = changed;
  }

  close(): Promise<void> {
    this.#watch.close();
    return Promise.resolve();
  }

  async *#fetch(group: string, articles: ArticleRef[], signal: AbortSignal, lane?: "urgent"): AsyncGenerator<Fetched> {
    signal.throwIfAborted();
    const sync = await this.#syncOf(group, signal);
    if (!sync) throw this.#folders.noFolder(group);
    const read = (some: ArticleRef[]) => workOf(this.#context, lane)("readMessages", sync.folder, some);
    const fileOf = (key: string) => join(sync.folder, String(numberInKey(key)));
    for await (const fetched of fetchMany(articles, read, fileOf, signal)) {
      if ("error" in fetched && fetched.error.fault === "gone") sync.suspect();
      yield fetched;
    }
  }

  #notice(path: string, name: string | null): void {
    if (name?.startsWith(".")) return;
    const group = this.#folders.groupAt(path);
    if (group === undefined || (name !== null && numberOf(name) === undefined)) return this.#changed();
    this.#syncs.get(group)?.suspect();
    this.#changed(group);
  }

  async #syncOf(group: string, signal: AbortSignal): Promise<FolderSync | undefined> {
    const path = (await this.#folders.find(group, signal))?.folder?.path;
    if (path === undefined) return undefined;
    if (this.#syncs.get(group)?.folder !== path) {
      const journals = journalsOf(this.#context.directory, group);
      this.#syncs.set(group, new FolderSync(path, journals, workOf(this.#context), () => this.#context.now()));
    }
    return this.#syncs.get(group);
  }
}
