import { EventEmitter } from "node:events";
import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Logger } from "pino";
import { dataFiles } from "../../config/places.ts";
import { messageOf } from "../../formats/errors.ts";
import type { Clock } from "../clock.ts";
import { explained, StorageError, storageFaultOf } from "../store/faults.ts";
import { writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";
import { reportDamage } from "./rescue.ts";
import { noticesIn, type Notice } from "./set-aside.ts";

/** Work resumes when so much can be written. */
const ROOM = 1024 * 1024;
const PAUSE = { first: 1000, longest: 60_000 };
const PROBE_NOTE = ["#storage", "probe"] as const;

interface StorageEvents {
  /** The data folder can be written to again. It was first found not to at this time. */
  writable: [since: number];
  /** The database must be closed, so that another can take its place. */
  reopen: [];
}

/** Knows whether the data folder is well. After a failure to write it keeps trying, and says when that works again. */
export class StorageWatch extends EventEmitter<StorageEvents> {
  error: string | null = null;
  readonly #dataDir: string;
  readonly #store: Store;
  readonly #clock: Clock;
  readonly #log: Logger;
  readonly #notices: Notice[];
  #since: number | undefined;
  #pause = PAUSE.first;
  #resumedAt = -Infinity;
  #isDamaged = false;

  constructor(dataDir: string, store: Store, clock: Clock, log: Logger) {
    super();
    [this.#dataDir, this.#store, this.#clock, this.#log] = [dataDir, store, clock, log];
    this.#notices = noticesIn(dataDir);
    for (const { text } of this.#notices) log.warn(text);
    store.on("failure", this.suspect);
  }

  /** What became of databases that were damaged. */
  get notices(): string[] {
    return this.#notices.filter(({ file }) => existsSync(file)).map(({ text }) => text);
  }

  /** A restore or a rescue waits for the database to be closed. */
  get isReplacementDue(): boolean {
    const { replacement, damage } = dataFiles(this.#dataDir);
    return existsSync(replacement) || existsSync(damage);
  }

  /** Takes any failure, and passes over those that say nothing about the data folder. */
  readonly suspect = (error: unknown): void => {
    const fault = storageFaultOf(error);
    if (fault === "damaged") return this.#damaged(error);
    if (!fault) return;
    // A file that a worker could not write may be on another disk: the probe will tell.
    if (error instanceof StorageError) this.#tell(error);
    if (this.#since !== undefined) return;
    this.#since = this.#clock.now();
    // There may be room for the probe and not for the work, which must not start over every second.
    const isRelapse = this.#since - this.#resumedAt < PAUSE.longest;
    this.#pause = isRelapse ? Math.min(this.#pause * 2, PAUSE.longest) : PAUSE.first;
    this.#clock.after(this.#pause, () => void this.#probe());
  };

  #tell(error: unknown): void {
    if (this.#isDamaged) return;
    const isNew = this.error === null;
    this.error = `${messageOf(explained(error, this.#store.file))} Nothing is lost, and work resumes by itself.`;
    if (isNew) this.#log.error(this.error);
  }

  async #probe(): Promise<void> {
    const file = join(this.#dataDir, "probe.tidings~");
    try {
      await writeFile(file, Buffer.alloc(ROOM), { mode: 0o600 }).finally(() => rm(file, { force: true }));
      writeNote(this.#store, ...PROBE_NOTE, String(this.#clock.now()));
    } catch (error) {
      if (storageFaultOf(error)) this.#tell(error);
      this.#clock.after(this.#pause, () => void this.#probe());
      return;
    }
    const since = this.#since ?? 0;
    this.#since = undefined;
    if (this.error === null || this.#isDamaged) return;
    [this.error, this.#resumedAt] = [null, this.#clock.now()];
    this.#log.info(`The data folder ${this.#dataDir} can be written to again.`);
    this.emit("writable", since);
  }

  #damaged(error: unknown): void {
    if (this.#isDamaged) return;
    const finding = messageOf(explained(error, this.#store.file));
    [this.#isDamaged, this.error] = [true, `${finding} It is set aside at the next start of tidings.`];
    this.#log.error(finding);
    try {
      reportDamage(this.#dataDir, finding);
      this.emit("reopen");
    } catch (unwritable) {
      this.error = `${finding} ${messageOf(explained(unwritable, this.#store.file))} Then run "tidings doctor --repair".`;
    }
  }
}
