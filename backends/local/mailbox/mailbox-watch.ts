import { realpath, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { FolderWatch, identityOf } from "../folder-watch.ts";
import { PATIENCE_MS } from "./mailbox-index.ts";

/** Tells when mailboxes or their locks change. It watches their folders, since a rewrite puts a new file in place. */
export class MailboxWatch {
  /** Each file with its group, if it holds just one. */
  #files = new Map<string, string | undefined>();
  #wanted: { files: ReadonlyMap<string, string | undefined>; others: readonly string[] } | undefined;
  #changed: ((group?: string) => void) | undefined;
  #reminder: NodeJS.Timeout | undefined;
  readonly #watch = new FolderWatch((folder, name) => {
    const file = join(folder, name ?? "").replace(/\.lock$/, "");
    if (name === null || this.#files.has(file)) this.#changed?.(this.#files.get(file));
  });

  start(changed: (group?: string) => void): void {
    this.#changed = changed;
    if (this.#wanted) void this.cover(this.#wanted.files, this.#wanted.others);
  }

  /** Watches these files and no others. A change to one of `others` concerns all groups. */
  async cover(files: ReadonlyMap<string, string | undefined>, others: readonly string[] = []): Promise<void> {
    this.#wanted = { files, others };
    if (!this.#changed) return;
    const all = new Map([...files, ...others.map((file) => [file, undefined] as const)]);
    for (const [file, group] of files) all.set(await realpath(file).catch(() => file), group);
    this.#files = all;
    const folders = [...new Set(Array.from(all.keys(), dirname))].map(async (path) => ({
      path,
      identity: await stat(path).then(identityOf, () => ""),
    }));
    this.#watch.cover(await Promise.all(folders));
  }

  /** No event comes when a file merely stays as it is. */
  readonly remindLater = (): void => {
    clearTimeout(this.#reminder);
    if (this.#changed) this.#reminder = setTimeout(this.#changed, PATIENCE_MS).unref();
  };

  close(): Promise<void> {
    this.#watch.close();
    this.#changed = undefined;
    clearTimeout(this.#reminder);
    return Promise.resolve();
  }
}
