import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import type { Logger } from "pino";
import type { Offload } from "../../backends/backend.ts";
import { codeOf, messageOf } from "../../formats/errors.ts";
import { Chore } from "../chore.ts";
import type { Clock } from "../clock.ts";
import type { Parts } from "../parts.ts";
import { readNote, writeNote } from "../store/servers.ts";
import { splitReadable, withLocalBodies } from "./local-bodies.ts";
import { ARTICLES_IN_STEP, latestPosition, nextStep } from "./plan.ts";
import type { Files, Position, Update } from "./terms.ts";

export type Indexing = typeof import("./worker/indexing.ts");
export const INDEXING = new URL("./worker/indexing.js", import.meta.url);
const STORE_ID = ["#search", "store"] as const;
const RETRY_DELAY = 30_000;

export interface IndexerSurroundings extends Pick<Parts, "store" | "servers" | "activity"> {
  file: string;
  /** Into one worker, which runs calls in their order. */
  toIndexing: Offload;
  /** Resolves when no more pressing work needs the processor. */
  giveWay: () => Promise<void>;
  clock: Clock;
  log: Logger;
}

/** Whether a failure says that the index is missing or damaged. */
function isDamage(error: unknown): boolean {
  const code = codeOf(error) ?? "";
  if (code === "SQLITE_ERROR") return /no such (table|column)|file format|vtable constructor/.test(messageOf(error));
  return /^SQLITE_(CORRUPT|NOTADB|CANTOPEN|IOERR_SHORT_READ)/.test(code);
}

/** Keeps the index in step with the store. Each transaction records how far it has come, so it resumes from there. */
export class Indexer extends EventEmitter<{ indexed: [] }> {
  files: Files;
  /** Why indexing is held up, if it is. */
  error: string | null = null;
  readonly #around: IndexerSurroundings;
  readonly #call;
  readonly #chore = new Chore(
    () => this.#catchUp(),
    (error) => this.#failed(error),
  );
  readonly #closing = new AbortController();
  readonly #storeId: string;
  /** The store as it was before this run added to it. An index that is further on was made from another. */
  readonly #atStart: Position;
  #opening: Promise<void> | undefined;
  /** Of what has been sent to the worker. Undefined when the worker must be asked. */
  #position: Position | undefined;
  #writing: Promise<void> = Promise.resolve();
  #damaged = false;
  #rebuiltAt = -Infinity;
  #mayHaveStrays = true;
  #unreadable: "none" | "some" | "due" = "due";
  #cancelRetry = (): void => {};

  constructor(around: IndexerSurroundings) {
    super();
    const { store } = around;
    this.#around = around;
    this.#call = around.toIndexing<Indexing>(INDEXING);
    this.files = { store: store.file, index: around.file, epoch: 0 };
    this.#storeId = readNote(store, ...STORE_ID) ?? randomUUID();
    writeNote(store, ...STORE_ID, this.#storeId);
    this.#atStart = latestPosition(store);
  }

  get idle(): boolean {
    return this.#chore.idle;
  }

  start(): void {
    this.#around.store.on("changes", this.#chore.wake).on("bodies", this.#chore.wake);
    this.#chore.wake();
  }

  /** Resolves when all that is stored is indexed, or `error` says why not. */
  caughtUp(): Promise<void> {
    return this.#chore.done();
  }

  /** Tries again to read the local messages that could not be read. */
  retryUnreadable(): void {
    if (this.#unreadable === "none") return;
    this.#unreadable = "due";
    this.#chore.wake();
  }

  /** Goes on at once, if indexing is held up. */
  retryNow(): void {
    if (this.error === null) return;
    this.#cancelRetry();
    [this.error, this.#opening] = [null, undefined];
    this.#chore.wake();
    this.emit("indexed");
  }

  /** Runs a search on the index. If that finds it damaged, it runs again on the new one. */
  async reading<Result>(read: (files: Files) => Promise<Result>): Promise<Result> {
    await (this.#opening ??= this.#open());
    const { files } = this;
    try {
      return await read(files);
    } catch (error) {
      if (files === this.files && !this.#condemn(error)) throw error;
      await (this.#opening ??= this.#open());
      return read(this.files);
    }
  }

  close(): void {
    this.#closing.abort();
    this.#cancelRetry();
  }

  /** Has the index rebuilt if the failure calls for it; but not over and over, since the fault may be elsewhere. */
  #condemn(error: unknown): boolean {
    const { clock, log } = this.#around;
    if (!isDamage(error) || clock.now() < this.#rebuiltAt + RETRY_DELAY) return false;
    log.warn(`The search index ${this.files.index} is being rebuilt: ${messageOf(error)}`);
    this.#rebuiltAt = clock.now();
    this.#discard();
    return true;
  }

  #discard(): void {
    this.files = { ...this.files, epoch: this.files.epoch + 1 };
    [this.#damaged, this.#opening] = [true, undefined];
    this.#chore.wake();
  }

  async #open(): Promise<void> {
    const { files } = this;
    const latest = this.#position ? latestPosition(this.#around.store) : this.#atStart;
    try {
      const resumed = this.#damaged
        ? undefined
        : await this.#call("resume", files, this.#storeId, latest).catch((error: unknown) => {
            if (!isDamage(error)) throw error;
            this.#around.log.warn(`The search index ${files.index} is being rebuilt: ${messageOf(error)}`);
          });
      const position = resumed ?? { ...latestPosition(this.#around.store), article: 0 };
      if (!resumed) {
        this.files = { ...files, epoch: files.epoch + 1 };
        await this.#call("create", this.files, this.#storeId, position);
      }
      [this.#position, this.#damaged] = [position, false];
    } catch (error) {
      this.#opening = undefined;
      throw error;
    }
  }

  async #catchUp(): Promise<void> {
    if (this.error !== null) return;
    await this.#around.giveWay();
    this.#closing.signal.throwIfAborted();
    await (this.#opening ??= this.#open());
    const { files } = this;
    try {
      await this.#follow(files);
      if (this.#unreadable === "due") await this.#reread(files);
      await this.#writing;
      while (this.#mayHaveStrays) this.#mayHaveStrays = await this.#call("dropStrays", files);
    } catch (error) {
      // What was under way for an index that has been replaced is of no more use.
      if (files === this.files) throw error;
    } finally {
      await this.#writing.catch(() => {});
      this.#writing = Promise.resolve();
      this.#around.activity.end("index", null);
    }
  }

  async #follow(files: Files): Promise<void> {
    const { store, activity } = this.#around;
    for (let done = 0; this.#position && files === this.files;) {
      const step = nextStep(store, this.#position);
      if (!step) return this.#discard();
      const { ids, removed, position } = step;
      const isEmpty = ids.length + removed.length === 0;
      if (isEmpty && JSON.stringify(position) === JSON.stringify(this.#position)) return;
      const later = ids.length < ARTICLES_IN_STEP ? 0 : latestPosition(store).article - position.article;
      if (!isEmpty) activity.report("index", null, { done, total: done + ids.length + later });
      // Marks alone are not worth waking the worker for, until the log is in danger of moving on without the index.
      if (!isEmpty || Math.floor(position.seq / 1000) !== Math.floor(this.#position.seq / 1000)) {
        const { toRead, others } = await splitReadable(this.#around, ids);
        for await (const { articles, last } of withLocalBodies(this.#around, others)) {
          await this.#send(files, last ? { articles, toRead, removed, position } : { articles, removed: [] });
        }
      }
      if (files === this.files) this.#position = position;
      done += ids.length;
      await store.turn();
      await this.#around.giveWay();
      this.#closing.signal.throwIfAborted();
    }
  }

  async #reread(files: Files): Promise<void> {
    this.#unreadable = "none";
    for (let after: number | undefined = 0; after !== undefined;) {
      const ids: number[] = await this.#call("unreadableAfter", files, after, ARTICLES_IN_STEP);
      this.#closing.signal.throwIfAborted();
      for await (const { articles } of withLocalBodies(this.#around, ids)) {
        this.#noteUnreadable(articles.some(({ raw }) => raw === null));
        const read = articles.filter(({ raw }) => raw !== null);
        if (read.length > 0) await this.#send(files, { articles: read, removed: [] });
      }
      after = ids[ARTICLES_IN_STEP - 1];
    }
  }

  #noteUnreadable(found: boolean): void {
    if (found && this.#unreadable === "none") this.#unreadable = "some";
  }

  /** Waits only for the update before, so that the next messages are read while these are indexed. */
  async #send(files: Files, update: Update): Promise<void> {
    await this.#writing;
    this.#closing.signal.throwIfAborted();
    if (files !== this.files) throw new Error("The search index has been replaced");
    this.#writing = this.#call("update", files, update).then(({ strays, unreadable }) => {
      this.#noteUnreadable(unreadable);
      this.#mayHaveStrays ||= strays;
      return void this.emit("indexed");
    });
    // Its failure is met at the next await of it; until then it must not count as unhandled.
    this.#writing.catch(() => {});
  }

  #failed(error: unknown): void {
    if (this.#closing.signal.aborted || this.#condemn(error)) return;
    this.error = `Indexing is held up: ${messageOf(error)}`;
    this.#around.log.error(this.error);
    this.#cancelRetry = this.#around.clock.after(RETRY_DELAY, () => this.retryNow());
  }
}
