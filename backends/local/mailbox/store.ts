import { excerpt } from "../../../formats/errors.ts";
import type { ArticleRef, Backend, BackendType, Batch, Context, Fetched, GroupInfo, Writer } from "../../backend.ts";
import { SourceError } from "../../source-error.ts";
import { unwritable } from "../file-error.ts";
import { placeOnDisk } from "../place.ts";
import { GroupList } from "./group-list.ts";
import type { IndexState } from "./index-state.ts";
import { MailboxWatch } from "./mailbox-watch.ts";
import { Mailbox } from "./mailbox.ts";
import { INBOX } from "./stored-message.ts";
import { accept, changing, checkName, remove, replace, takeNumbers, type Target } from "./writing.ts";

export interface OneFileOptions {
  file: string;
  activeFile?: string | undefined;
}

/** A back end that keeps all its groups in one file, as nnmbox and nnbabyl do. */
export function oneFileBackend(format: "mbox" | "babyl"): BackendType<OneFileOptions> {
  return {
    remote: false,
    options: ({ z, path }) => z.strictObject({ file: path, activeFile: path.optional() }),
    open: (options, context) => new OneFileStore(format, options, context),
  };
}

class OneFileStore implements Backend {
  readonly #mailbox: Mailbox;
  readonly #list: GroupList;
  readonly #now: () => number;
  readonly #watch = new MailboxWatch();

  readonly writer: Writer = {
    accept: async (group, messages, signal) => accept(await this.#target(group, signal), messages, signal),
    replace: async (group, article, message, signal) =>
      replace(await this.#target(group, signal), article, message, signal),
    remove: (name, articles, signal) => remove(this.#targetNamed(name), articles, signal),
    placeOf: (group) => placeOnDisk(this.#mailbox.index.files.mailbox, group),
    createGroup: (name, signal) => this.#create(name, signal),
    renameGroup: (name, target, signal) => this.#rename(name, target, signal),
    deleteGroup: (name, signal) => this.#delete(name, signal),
  };

  constructor(format: "mbox" | "babyl", { file, activeFile }: OneFileOptions, context: Context) {
    this.#mailbox = new Mailbox(
      { mailbox: file, format, filedBy: "X-Gnus-Newsgroup" },
      context,
      this.#watch.remindLater,
    );
    this.#list = new GroupList(activeFile, context);
    this.#now = () => context.now();
  }

  async groups(signal: AbortSignal): Promise<GroupInfo[]> {
    await this.#watch.cover(new Map([[this.#mailbox.index.files.mailbox, undefined]]));
    const counts = await this.#counts(await this.#mailbox.groups(signal));
    return Array.from(counts, ([name, estimate]) => ({ name, estimate }));
  }

  async *changes(group: string, from: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    if (from === null) await this.#target(group, signal);
    yield* this.#mailbox.changes(group, from, signal);
  }

  article(group: string, article: ArticleRef, signal: AbortSignal): Promise<Uint8Array> {
    return this.#mailbox.article(group, article, signal);
  }

  articles(group: string, articles: ArticleRef[], signal: AbortSignal): AsyncIterable<Fetched> {
    return this.#mailbox.articles(group, articles, signal);
  }

  watch(changed: () => void): void {
    this.#watch.start(changed);
  }

  close(): Promise<void> {
    return this.#watch.close();
  }

  async #create(name: string, signal: AbortSignal): Promise<void> {
    const { index, title } = this.#mailbox;
    const known = await this.#counts(await this.#mailbox.groups(signal).catch(() => []));
    if (!known.has(name)) checkName(name);
    await index
      .work()("createMailbox", index.files)
      .catch((error: unknown) => {
        throw unwritable(title, error);
      });
    await changing(this.#mailbox, signal, async (state) => {
      await takeNumbers(this.#targetNamed(name), state, 0);
    });
  }

  async #rename(name: string, target: string, signal: AbortSignal): Promise<void> {
    const { index, title } = this.#mailbox;
    checkName(target);
    await this.#target(name, signal);
    await changing(this.#mailbox, signal, async (state) => {
      if ((await this.#counts(state.groups)).has(target)) {
        throw new SourceError("refused", `There is a group ${target} in ${title} already: choose another name`);
      }
      await takeNumbers(this.#targetNamed(name), state, 0);
      const outcome = await index.work()("refileGroup", index.files, state, name, {
        name: target,
        now: this.#now(),
      });
      if (outcome === "stale") return outcome;
      await index.forget(name, state);
      return this.#list.move(name, target);
    });
    // Messages that had no numbers have some now.
    await this.#create(target, signal);
  }

  #delete(name: string, signal: AbortSignal): Promise<void> {
    const { index } = this.#mailbox;
    return changing(this.#mailbox, signal, async (state) => {
      const isEmpty = !state.groups.some((group) => group.name === name && group.articles > 0);
      if (!isEmpty && (await index.work()("refileGroup", index.files, state, name, null)) === "stale") return "stale";
      await index.forget(name, state);
      return this.#list.move(name, null);
    });
  }

  /** Each group with its count of articles. */
  async #counts(indexed: IndexState["groups"]): Promise<Map<string, number>> {
    const counts = new Map(indexed.map(({ name, articles }) => [name, articles]));
    for (const name of await this.#list.names()) counts.set(name, counts.get(name) ?? 0);
    return counts.size > 0 ? counts : new Map([[INBOX, 0]]);
  }

  async #target(name: string, signal: AbortSignal): Promise<Target> {
    const counts = await this.#counts(await this.#mailbox.groups(signal));
    if (name === INBOX || counts.has(name)) return this.#targetNamed(name);
    throw new SourceError("gone", `There is no group ${excerpt(name)} in ${this.#mailbox.title}`);
  }

  #targetNamed(name: string): Target {
    return { mailbox: this.#mailbox, list: this.#list, name, now: this.#now };
  }
}
