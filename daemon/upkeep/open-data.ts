import { existsSync, rmSync } from "node:fs";
import { dataFiles } from "../../config/places.ts";
import { messageOf } from "../../formats/errors.ts";
import { claimDataDir } from "../data-dir.ts";
import { explained, storageFaultOf } from "../store/faults.ts";
import { migrations } from "../store/migrations.ts";
import { openDatabase, versionOf } from "../store/open.ts";
import { Store } from "../store/store.ts";
import { sizeOf } from "./copy-files.ts";
import { finishReplacement } from "./replacement.ts";
import { reportDamage, stageRescue } from "./rescue.ts";
import { asideFolder, newAsideName } from "./set-aside.ts";
import { copyData } from "./snapshot.ts";

/** A larger database would hold up the start. Its damage is found when it is read, or by `tidings doctor`. */
const CHECKED_BYTES = 4 * 1024 * 1024;

export interface OpenData {
  store: Store;
  /** Where the data was backed up, if it has just been migrated. */
  beforeUpgrade?: string;
  close: () => void;
}

/** Takes hold of the data folder and opens its database, after any restore, rescue or migration that is due. */
export async function openData(dataDir: string): Promise<OpenData> {
  const files = dataFiles(dataDir);
  const release = claimDataDir(dataDir);
  try {
    finishReplacement(dataDir);
    const version = examine(dataDir);
    const isDamaged = existsSync(files.damage);
    if (isDamaged) await stageRescue(dataDir).then(() => finishReplacement(dataDir));
    const isOutdated = !isDamaged && version > 0 && version < migrations.length;
    const opened = isOutdated ? await upgrade(dataDir) : { store: new Store(files.database) };
    const close = (): void => {
      opened.store.close();
      release();
    };
    return { ...opened, close };
  } catch (error) {
    release();
    throw explained(error, files.database);
  }
}

/** Gives the database's version, or 0, and reports its damage. It only reads: a writer would apply the log to it. */
function examine(dataDir: string): number {
  const { database: file } = dataFiles(dataDir);
  if (sizeOf(file) === 0) {
    if (sizeOf(`${file}-wal`) > 0) reportDamage(dataDir, `The database ${file} is empty or missing, but has a log.`);
    return 0;
  }
  try {
    const database = openDatabase(file, "read");
    try {
      const finding = database.pragma(sizeOf(file) <= CHECKED_BYTES ? "quick_check(1)" : "quick_check(notes)", {
        simple: true,
      });
      if (finding !== "ok") throw Object.assign(new Error("its pages do not fit together"), { code: "SQLITE_CORRUPT" });
      return versionOf(database);
    } finally {
      database.close();
    }
  } catch (error) {
    if (storageFaultOf(error) !== "damaged") throw error;
    reportDamage(dataDir, messageOf(explained(error, file)));
    return 0;
  }
}

async function upgrade(dataDir: string): Promise<Omit<OpenData, "close">> {
  const { database } = dataFiles(dataDir);
  const folder = asideFolder(dataDir, newAsideName(dataDir, "before-upgrade"));
  try {
    await copyData(dataDir, folder);
    return { store: new Store(database), beforeUpgrade: folder };
  } catch (error) {
    // The database is as it was, and a service that is started again and again must not fill the disk with copies.
    rmSync(folder, { recursive: true, force: true });
    const reason = messageOf(explained(error, database));
    throw new Error(`The data was not upgraded, and the release before can still open it. ${reason}`, { cause: error });
  }
}
