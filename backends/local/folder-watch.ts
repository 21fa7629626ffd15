import { watch, type FSWatcher } from "node:fs";

export interface WatchedFolder {
  path: string;
  /** Tells a folder from one that was later made under its name. */
  identity: string;
}

/** Watches a changing set of folders. It is only a hint: a folder that cannot be watched is left to polling. */
export class FolderWatch {
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #changed: (folder: string, name: string | null) => void;
  #closed = false;

  constructor(changed: (folder: string, name: string | null) => void) {
    this.#changed = changed;
  }

  /** Watches these folders and no others. */
  cover(folders: readonly WatchedFolder[]): void {
    if (this.#closed) return;
    const wanted = new Map(folders.map((folder) => [keyOf(folder), folder.path]));
    for (const key of this.#watchers.keys()) if (!wanted.has(key)) this.#stop(key);
    for (const [key, path] of wanted) if (!this.#watchers.has(key)) this.#start(key, path);
  }

  covers(folder: WatchedFolder): boolean {
    return this.#watchers.has(keyOf(folder));
  }

  close(): void {
    this.cover([]);
    this.#closed = true;
  }

  #start(key: string, path: string): void {
    try {
      const watcher = watch(path, { persistent: false }, (_, name) => this.#changed(path, name));
      watcher.on("error", () => this.#stop(key));
      this.#watchers.set(key, watcher);
    } catch {
      // The folder has gone, or the system has no watches left. The next `cover` tries again.
    }
  }

  #stop(key: string): void {
    this.#watchers.get(key)?.close();
    this.#watchers.delete(key);
  }
}

function keyOf({ path, identity }: WatchedFolder): string {
  return `${identity} ${path}`;
}

/** Inode numbers are reused at once, hence the time of birth. */
export function identityOf(stats: { dev: number; ino: number; birthtimeMs: number }): string {
  return `${stats.dev}:${stats.ino}:${stats.birthtimeMs}`;
}
