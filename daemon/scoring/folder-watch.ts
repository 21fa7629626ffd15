import { existsSync, watch, type FSWatcher } from "node:fs";
import { dirname, relative } from "node:path";

const MOST_FOLDERS = 500;

/** Watches folders, also for their coming into being. */
export class FolderWatch {
  readonly #changed: () => void;
  #watchers: FSWatcher[] = [];

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  /** Watches these instead. All are watched anew, since a folder may have been replaced by another of its name. */
  set(folders: string[]): void {
    const old = this.#watchers;
    this.#watchers = folders.slice(0, MOST_FOLDERS).flatMap((folder) => this.#watch(folder) ?? []);
    for (const watcher of old) watcher.close();
  }

  #watch(folder: string): FSWatcher | undefined {
    let present = folder;
    while (!existsSync(present)) present = dirname(present);
    const awaited = relative(present, folder).split("/")[0];
    try {
      return watch(present, { persistent: false }, (_, name) => {
        if (!awaited || name === awaited) this.#changed();
      }).on("error", () => {});
    } catch {
      // The system has run out of watches. Every sync reads the rules again anyway.
      return undefined;
    }
  }
}
