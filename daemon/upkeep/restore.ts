import { existsSync, mkdirSync } from "node:fs";
import { dataFiles } from "../../config/places.ts";
import { writeNewsrc } from "../newsrc/write.ts";
import type { Contents } from "../store/audit.ts";
import { explained, storageFaultOf } from "../store/faults.ts";
import { Store } from "../store/store.ts";
import { allTokens } from "../store/tokens.ts";
import { inspect } from "./backup.ts";
import { sizeOf } from "./copy-files.ts";
import { stageReplacement } from "./replacement.ts";
import { rewind } from "./rewind.ts";
import { asideFolder, newAsideName } from "./set-aside.ts";
import { copyData } from "./snapshot.ts";

export interface Restored extends Contents {
  /** Where the data that it replaces goes. */
  setAside: string | null;
  /** The ids of messages that were queued, and are drafts again. */
  unqueued: number[];
  /** The names of the read-only tokens, which are valid even if they were revoked since. */
  tokens: string[];
}

/** Checks a backup and makes it ready to replace the data. The backup is only read. */
export async function stageRestore(dataDir: string, backup: string): Promise<Restored> {
  const [files, { database }] = [dataFiles(dataDir), dataFiles(backup)];
  if (sizeOf(database) === 0) throw new Error(`${backup} is not a backup: ${database} is missing or empty.`);
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const asideName = newAsideName(dataDir, "before-restore");
    const setAside = existsSync(files.database) ? asideFolder(dataDir, asideName) : null;
    return await stageReplacement(dataDir, asideName, async (folder) => {
      const staged = dataFiles(folder);
      await copyData(backup, folder);
      mkdirSync(staged.drafts, { recursive: true, mode: 0o700 });
      const contents = inspect(staged.database);
      const store = new Store(staged.database);
      try {
        const unqueued = rewind(store, files.newsrc);
        writeNewsrc(staged.database, staged.newsrc);
        return { ...contents, setAside, unqueued, tokens: allTokens(store).map(({ name }) => name) };
      } finally {
        store.close();
      }
    });
  } catch (error) {
    if (storageFaultOf(error) !== "damaged") throw explained(error, files.database);
    throw new Error(`The backup ${backup} is damaged, so nothing was changed. Try an older one.`, { cause: error });
  }
}
