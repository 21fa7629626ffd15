import { existsSync, watch, type FSWatcher } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { isFolder } from "../../backends/local/folders/entries.ts";
import { limits } from "../../formats/limits.ts";
import { isScoreFileName, isScriptName } from "./worker/rule-files.ts";

/** Where a change could change the rules. */
export interface Places {
  folders: string[];
  /** Paths that count whatever they are called, such as included files and the targets of symbolic links. */
  files: string[];
}

/** Watches folders for changes to rules, also for the folders' coming into being. */
export class FolderWatch {
  readonly #changed: () => void;
  #watchers: FSWatcher[] = [];
  #watched = new Set<string>();
  #known = new Set<string>();

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  /**
   * Watches these instead. All are watched anew, since a folder may have been replaced by another of its name.
   * Says whether any was not watched before, in which case a change may have gone unseen.
   */
  set({ folders, files }: Places): boolean {
    const [old, before] = [this.#watchers, this.#watched];
    this.#watched = new Set();
    this.#known = new Set([...folders, ...files]);
    this.#watchers = folders.slice(0, limits.watchedRuleFolders).flatMap((folder) => this.#watch(folder) ?? []);
    for (const watcher of old) watcher.close();
    return [...this.#watched].some((folder) => !before.has(folder));
  }

  #watch(folder: string): FSWatcher | undefined {
    let present = folder;
    while (!existsSync(present)) present = dirname(present);
    this.#watched.add(present);
    const awaited = relative(present, folder).split("/")[0];
    try {
      return watch(present, { persistent: false }, (_, name) => {
        if (name === null || (awaited ? name === awaited : this.#matters(folder, name))) this.#changed();
      }).on("error", () => {});
    } catch {
      // The system has run out of watches. Every sync reads the rules again anyway.
      return undefined;
    }
  }

  /** A log or a database beside the rules changes all the time, and scoring would never come to rest. */
  #matters(folder: string, name: string): boolean {
    const path = join(folder, name);
    // A folder that is itself moved or removed is told by its own name.
    return (
      isScoreFileName(name) ||
      isScriptName(name) ||
      this.#known.has(path) ||
      name === basename(folder) ||
      isFolder(path)
    );
  }
}
