import { basename, dirname, join } from "node:path";
import type {
  ArticleRef,
  Backend,
  Batch,
  Context,
  Fetched,
  GroupInfo,
  Marked,
  MarkOrder,
  Reader,
  Writer,
} from "../backend.ts";
import { FolderWatch } from "../local/folder-watch.ts";
import { fetchMany, onlyMessage } from "../local/folders/fetch-many.ts";
import { noteRootSeen } from "../local/folders/first-use.ts";
import { journalsOf } from "../local/folders/journal-file.ts";
import { writeQueue, type WriteQueue } from "../local/folders/write-queue.ts";
import { SourceError } from "../source-error.ts";
import { stemInKey } from "./file-names.ts";
import { MESSAGE_FOLDERS } from "./survey.ts";
import { maildirStamp, syncMaildir } from "./sync.ts";
import { workOf } from "./work.ts";
import { maildirWriter } from "./writer.ts";

const READER = new URL("./message-reader.js", import.meta.url);

/** The maildirs at and below one folder, each a group. */
export class MaildirStore implements Backend {
  readonly writer: Writer;
  readonly #root: string;
  readonly #context: Context;
  readonly #queue: WriteQueue;
  #maildirs = new Map<string, string>();
  /** For each group that nothing has been heard of since: its stamp before its last sync, and its cursor after. */
  readonly #quiet = new Map<string, { stamp: string; cursor?: string }>();
  readonly #watch = new FolderWatch((path) => this.#notice(path));
  #changed: (group?: string) => void = () => {};

  constructor(root: string, context: Context) {
    this.#root = root;
    this.#context = context;
    this.#queue = writeQueue(root);
    this.writer = maildirWriter({
      root,
      notes: context.notes,
      work: workOf(context),
      queue: this.#queue,
      survey: () => this.#survey(),
      maildirOf: (group) => this.#maildirOf(group),
    });
  }

  async groups(signal: AbortSignal): Promise<GroupInfo[]> {
    signal.throwIfAborted();
    return Array.from((await this.#survey()).keys(), (name) => ({ name }));
  }

  async *changes(group: string, from: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    signal.throwIfAborted();
    const maildir = await this.#maildirOf(group);
    const state: { stamp: string; cursor?: string } = { stamp: await maildirStamp(maildir) };
    const last = this.#quiet.get(group);
    if (last?.stamp === state.stamp && last.cursor === from) return;
    this.#quiet.set(group, state);
    const followed = { maildir, journals: journalsOf(this.#context.directory, group), work: workOf(this.#context) };
    const { cursor, complete } = yield* syncMaildir(followed, from, signal);
    if (complete) state.cursor = cursor;
  }

  article(group: string, article: ArticleRef, signal: AbortSignal): Promise<Uint8Array> {
    return onlyMessage(this.#fetch(group, [article], signal, "urgent"));
  }

  articles(group: string, articles: ArticleRef[], signal: AbortSignal): AsyncIterable<Fetched> {
    return this.#fetch(group, articles, signal);
  }

  async reader(group: string): Promise<Reader> {
    return { module: READER.href, place: await this.#maildirOf(group) };
  }

  setMarks(group: string, changes: MarkOrder[], signal: AbortSignal): Promise<Marked[]> {
    return this.#queue(`set flags of the group ${group}`, signal, async () =>
      workOf(this.#context)("setFlags", await this.#maildirOf(group), changes),
    );
  }

  watch(changed: (group?: string) => void): void {
    this.#changed = changed;
  }

  close(): Promise<void> {
    this.#watch.close();
    return Promise.resolve();
  }

  async *#fetch(group: string, articles: ArticleRef[], signal: AbortSignal, lane?: "urgent"): AsyncGenerator<Fetched> {
    const maildir = await this.#maildirOf(group);
    const read = (some: ArticleRef[]) => workOf(this.#context, lane)("readMessages", maildir, some);
    for await (const fetched of fetchMany(articles, read, (key) => join(maildir, "*", stemInKey(key)), signal)) {
      if ("error" in fetched) this.#quiet.delete(group);
      yield fetched;
    }
  }

  async #survey(): Promise<Map<string, string>> {
    const { maildirs, watched } = await workOf(this.#context)("surveyStore", this.#root);
    noteRootSeen(this.#context.notes);
    this.#watch.cover(watched);
    return (this.#maildirs = maildirs);
  }

  async #maildirOf(group: string): Promise<string> {
    const maildir = this.#maildirs.get(group) ?? (await this.#survey()).get(group);
    if (maildir !== undefined) return maildir;
    throw new SourceError(
      "gone",
      `${this.#root} has no maildir for the group ${group}: it may have been renamed or deleted`,
    );
  }

  #notice(path: string): void {
    const holdsMessages = MESSAGE_FOLDERS.includes(basename(path));
    const [group] = (holdsMessages && [...this.#maildirs].find(([, maildir]) => maildir === dirname(path))) || [];
    if (group !== undefined) this.#quiet.delete(group);
    this.#changed(group);
  }
}
