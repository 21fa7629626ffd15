import { createHash } from "node:crypto";
import { join } from "node:path";
import { excerpt } from "../../formats/errors.ts";
import type { ArticleRef, Backend, Batch, Context, Fetched, GroupInfo, Writer } from "../backend.ts";
import { unreadable, unwritable } from "../local/file-error.ts";
import { GroupList } from "../local/mailbox/group-list.ts";
import { MailboxWatch } from "../local/mailbox/mailbox-watch.ts";
import { Mailbox } from "../local/mailbox/mailbox.ts";
import { INBOX } from "../local/mailbox/stored-message.ts";
import { accept, changing, checkName, remove, replace, takeNumbers, type Target } from "../local/mailbox/writing.ts";
import { placeOnDisk } from "../local/place.ts";
import { SourceError } from "../source-error.ts";
import { NO_GROUP } from "./group-files.ts";
import type * as Worker from "./worker.ts";

const WORKER = new URL("./worker.js", import.meta.url);

export interface FolderOptions {
  directory: string;
  activeFile?: string | undefined;
}

/** A folder with an mbox for each group. */
export class FolderStore implements Backend {
  readonly #root: string;
  readonly #activeFile: string;
  readonly #context: Context;
  readonly #list: GroupList;
  readonly #watch = new MailboxWatch();
  readonly #mailboxes = new Map<string, Mailbox>();
  #files = new Map<string, string | null>();

  readonly writer: Writer = {
    accept: async (group, messages, signal) => {
      if ((await this.#fileOf(group)) === null) await this.#create(group, signal);
      await accept(await this.#target(group), messages, signal);
    },
    replace: async (group, article, message, signal) => {
      const target = await this.#target(group);
      await replace(target, article, message, signal);
      await this.#writing(this.#work()("dropOverview", target.mailbox.index.files.mailbox));
    },
    remove: async (group, articles, signal) => remove(await this.#target(group), articles, signal),
    placeOf: async (group) => placeOnDisk(await this.#fileOf(group), INBOX),
    createGroup: (name, signal) => this.#create(name, signal),
    renameGroup: (name, target, signal) => this.#rename(name, target, signal),
    deleteGroup: (name, signal) => this.#delete(name, signal),
  };

  constructor({ directory, activeFile = join(directory, "active") }: FolderOptions, context: Context) {
    this.#root = directory;
    this.#activeFile = activeFile;
    this.#context = context;
    this.#list = new GroupList(activeFile, context);
  }

  async groups(signal: AbortSignal): Promise<GroupInfo[]> {
    signal.throwIfAborted();
    return Array.from((await this.#survey()).keys(), (name) => ({ name }));
  }

  async *changes(group: string, from: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    signal.throwIfAborted();
    if (from === null && (await this.#fileOf(group)) === null) return;
    yield* (await this.#mailboxOf(group)).changes(INBOX, from, signal);
  }

  async article(group: string, article: ArticleRef, signal: AbortSignal): Promise<Uint8Array> {
    return (await this.#mailboxOf(group, "urgent")).article(INBOX, article, signal);
  }

  async *articles(group: string, articles: ArticleRef[], signal: AbortSignal): AsyncGenerator<Fetched> {
    yield* (await this.#mailboxOf(group)).articles(INBOX, articles, signal);
  }

  watch(changed: (group?: string) => void): void {
    this.#watch.start(changed);
  }

  close(): Promise<void> {
    return this.#watch.close();
  }

  async #create(name: string, signal: AbortSignal): Promise<void> {
    if (!this.#files.get(name)) {
      checkFileName(name);
      this.#files.set(name, await this.#writing(this.#work()("createFile", this.#root, name)));
    }
    const target = await this.#target(name);
    await changing(target.mailbox, signal, async (state) => {
      await takeNumbers(target, state, 0);
    });
  }

  async #rename(name: string, newName: string, signal: AbortSignal): Promise<void> {
    checkFileName(newName);
    if ((await this.#survey()).has(newName)) {
      throw new SourceError("refused", `There is a group ${newName} in ${this.#root} already: choose another name`);
    }
    if ((await this.#fileOf(name)) !== null) {
      const { mailbox } = await this.#target(name);
      await changing(mailbox, signal, async (state) => {
        await this.#work()("renameFile", this.#root, mailbox.index.files.mailbox, newName);
        await mailbox.index.forget(INBOX, state);
      });
    }
    await this.#list.move(name, newName);
    await this.#survey();
  }

  async #delete(name: string, signal: AbortSignal): Promise<void> {
    if ((await this.#survey()).get(name)) {
      const { mailbox } = await this.#target(name);
      await changing(mailbox, signal, async (state) => {
        const outcome = await this.#work()("deleteFile", mailbox.index.files.mailbox, state.seen.stamp);
        return outcome ?? mailbox.index.forget(INBOX, state);
      });
    }
    await this.#list.move(name, null);
    await this.#survey();
  }

  async #survey(lane?: "urgent"): Promise<Map<string, string | null>> {
    const files = await this.#work(lane)("findFiles", this.#root, await this.#list.names()).catch((error: unknown) => {
      throw unreadable(`the mail folder ${this.#root}`, error);
    });
    this.#files = files;
    const groups = Array.from(files, ([name, file]) => [file ?? join(this.#root, name), name] as const);
    await this.#watch.cover(new Map(groups), [this.#activeFile]);
    return files;
  }

  /** A name is only ever looked up, so none can lead out of the store. */
  async #fileOf(group: string, lane?: "urgent"): Promise<string | null> {
    const file = this.#files.get(group) ?? (await this.#survey(lane)).get(group);
    if (file === undefined) throw new SourceError("gone", `There is no group ${excerpt(group)} in ${this.#root}`);
    return file;
  }

  async #mailboxOf(group: string, lane?: "urgent"): Promise<Mailbox> {
    const file = (await this.#fileOf(group, lane)) ?? join(this.#root, ...group.split("."));
    const kind = { mailbox: file, format: "mbox", filedBy: "X-Gnus-Article-Number" } as const;
    const indexName = createHash("sha256").update(file).digest("hex").slice(0, 32);
    const mailbox = this.#mailboxes.get(file) ?? new Mailbox(kind, this.#context, this.#watch.remindLater, indexName);
    this.#mailboxes.set(file, mailbox);
    return mailbox;
  }

  async #target(name: string): Promise<Target> {
    const mailbox = await this.#mailboxOf(name);
    await this.#writing(this.#work()("checkInside", this.#root, mailbox.index.files.mailbox), mailbox.title);
    return { mailbox, list: this.#list, name, now: () => this.#context.now() };
  }

  #writing<Result>(step: Promise<Result>, what = `to the mail folder ${this.#root}`): Promise<Result> {
    return step.catch((error: unknown) => {
      throw unwritable(what, error);
    });
  }

  #work(lane?: "urgent") {
    return this.#context.offload<typeof Worker>(WORKER, lane);
  }
}

function checkFileName(name: string): void {
  checkName(name);
  if (!NO_GROUP.test(name)) return;
  const message = `${excerpt(name)} cannot name a group: Gnus uses such names for files of its own`;
  throw new SourceError("refused", message, { permanent: true });
}
