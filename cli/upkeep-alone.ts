import { setTimeout } from "node:timers/promises";
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { ApiError } from "../client/client.ts";
import { dataFiles } from "../config/places.ts";
import { DataDirInUse } from "../daemon/data-dir.ts";
import { backUp } from "../daemon/upkeep/backup.ts";
import { openData } from "../daemon/upkeep/open-data.ts";
import { dropReplacement } from "../daemon/upkeep/replacement.ts";
import { reportDamage } from "../daemon/upkeep/rescue.ts";
import { stageRestore, type Restored } from "../daemon/upkeep/restore.ts";
import { dataDirFor, findDaemon, isRunning, runningDaemon } from "./connect.ts";

// These commands work on the data folder itself, so no request to the daemon names a path.

export { backUp };

export async function restore(command: Command, backup: string): Promise<Restored> {
  const dataDir = dataDirFor(command);
  // Before any work, since it fails if the daemon's token is not at hand.
  findDaemon(command);
  const restored = await stageRestore(dataDir, backup);
  await putInPlace(command, dataDir, () => dropReplacement(dataDir));
  return restored;
}

export function repair(command: Command, damage: string): Promise<void> {
  const dataDir = dataDirFor(command);
  reportDamage(dataDir, damage);
  return putInPlace(command, dataDir, () => {});
}

/** A replacement takes effect when the data folder is opened: by the daemon if one runs, or else here. */
async function putInPlace(command: Command, dataDir: string, callOff: () => void): Promise<void> {
  const files = dataFiles(dataDir);
  const isDue = (): boolean => existsSync(files.replacement) || existsSync(files.damage);
  const daemon = runningDaemon(dataDir);
  try {
    if (daemon) await findDaemon(command)?.reopen();
    else (await openData(dataDir)).close();
  } catch (error) {
    // Only if it was refused outright: what has begun is finished at the next start.
    if (error instanceof ApiError || error instanceof DataDirInUse) callOff();
    throw error;
  }
  if (!daemon) return;
  while (isRunning(daemon.pid) && (isDue() || !existsSync(files.address))) await setTimeout(50);
  if (isDue()) (await openData(dataDir)).close();
}
