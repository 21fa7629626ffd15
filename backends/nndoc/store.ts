import { parse } from "node:path";
import { excerpt } from "../../formats/errors.ts";
import type { ArticleRef, Backend, Batch, Context, Fetched, GroupInfo } from "../backend.ts";
import { unreadable } from "../local/file-error.ts";
import { MailboxWatch } from "../local/mailbox/mailbox-watch.ts";
import { goneFrom, Mailbox } from "../local/mailbox/mailbox.ts";
import { INBOX } from "../local/mailbox/stored-message.ts";
import { SourceError } from "../source-error.ts";
import type { Kind } from "./kinds.ts";
import type * as Worker from "./worker.ts";

const WORKER = new URL("./worker.js", import.meta.url);

export interface DocumentOptions {
  file: string;
  kind?: Kind | undefined;
}

/** One file as one group, which is named after it. */
export class DocumentStore implements Backend {
  readonly #options: DocumentOptions;
  readonly #context: Context;
  readonly #group: string;
  readonly #watch = new MailboxWatch();
  readonly #mailboxes = new Map<Kind, Mailbox>();

  constructor(options: DocumentOptions, context: Context) {
    this.#options = options;
    this.#context = context;
    this.#group = parse(options.file).name;
  }

  async groups(signal: AbortSignal): Promise<GroupInfo[]> {
    await this.#watch.cover(new Map([[this.#options.file, this.#group]]));
    await this.#mailbox(signal);
    return [{ name: this.#group }];
  }

  async *changes(group: string, from: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    if (group !== this.#group)
      throw new SourceError("gone", `There is no group ${excerpt(group)} in ${this.#options.file}`);
    const mailbox = await this.#mailbox(signal);
    yield* mailbox?.changes(INBOX, from, signal) ?? this.#digestChanges(from, signal);
  }

  async article(_: string, article: ArticleRef, signal: AbortSignal): Promise<Uint8Array> {
    const mailbox = await this.#mailbox(signal, "urgent");
    if (mailbox) return mailbox.article(INBOX, article, signal);
    const raw = (await this.#named(this.#work("urgent")("readFromDigest", this.#options.file, [article.key]))).get(
      article.key,
    );
    if (!raw) throw goneFrom(this.#options.file, article);
    return raw;
  }

  async *articles(_: string, articles: ArticleRef[], signal: AbortSignal): AsyncGenerator<Fetched, void> {
    const mailbox = await this.#mailbox(signal);
    if (mailbox) return yield* mailbox.articles(INBOX, articles, signal);
    const { file } = this.#options;
    const found = await this.#named(
      this.#work()(
        "readFromDigest",
        file,
        articles.map(({ key }) => key),
      ),
    );
    for (const article of articles) {
      const raw = found.get(article.key);
      yield raw ? { key: article.key, raw } : { key: article.key, error: goneFrom(file, article) };
    }
  }

  watch(changed: (group?: string) => void): void {
    this.#watch.start(changed);
  }

  close(): Promise<void> {
    return this.#watch.close();
  }

  async *#digestChanges(from: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    signal.throwIfAborted();
    const batch = await this.#named(this.#work()("nextBatch", this.#options.file, from));
    if (batch) yield batch;
    if (batch?.remaining) yield* this.#digestChanges(batch.cursor, signal);
  }

  /** Null when the file is a digest. */
  async #mailbox(signal: AbortSignal, lane?: "urgent"): Promise<Mailbox | null> {
    signal.throwIfAborted();
    const { file, kind } = this.#options;
    const guessed = await this.#named(this.#work(lane)("kindOf", file));
    const format = kind ?? guessed;
    if (format === "digest" || format === "forward") return null;
    const mailbox =
      this.#mailboxes.get(format) ??
      new Mailbox(
        { mailbox: file, format, filedBy: null },
        this.#context,
        this.#watch.remindLater,
        `doc-${format}-index`,
      );
    this.#mailboxes.set(format, mailbox);
    return mailbox;
  }

  #named<Result>(step: Promise<Result>): Promise<Result> {
    return step.catch((error: unknown) => {
      throw unreadable(`the document ${this.#options.file}`, error);
    });
  }

  #work(lane?: "urgent") {
    return this.#context.offload<typeof Worker>(WORKER, lane);
  }
}
