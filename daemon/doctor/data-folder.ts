import { accessSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { dataFiles } from "../../config/places.ts";
import { messageOf } from "../../formats/errors.ts";
import { printBytes } from "../../formats/limits.ts";
import { explained, freeBytes } from "../store/faults.ts";
import { noticesIn } from "../upkeep/set-aside.ts";
import { note, ok, orWell, problem, type Verdict } from "./finding.ts";

const MEGABYTE = 1024 * 1024;
const ROOM = { needed: MEGABYTE, comfortable: 200 * MEGABYTE };

export function checkDataFolder(dataDir: string): Verdict[] {
  if (!existsSync(dataDir)) return [ok(`${dataDir} is made at the first start.`)];
  const files = dataFiles(dataDir);
  try {
    for (const path of [dataDir, files.database].filter((each) => existsSync(each)))
      accessSync(path, constants.R_OK | constants.W_OK);
  } catch (error) {
    return [problem(messageOf(explained(error, files.database)))];
  }
  const verdicts = noticesIn(dataDir).map(({ text }) => problem(text));
  const free = freeBytes(dataDir);
  if (free < ROOM.needed) verdicts.push(problem(`The disk of ${dataDir} is full.`, "Make room."));
  else if (free < ROOM.comfortable) verdicts.push(note(`Only ${printBytes(free)} are free.`, "Make room."));
  const exposed = [files.database, files.token, files.newsrc].filter(isOpenToOthers);
  if (isOpenToOthers(dataDir) && exposed.length > 0)
    verdicts.push(problem(`Other users may read ${exposed.join(", ")}.`, `Run: chmod -R go= ${dataDir}`));
  if (existsSync(files.replacement)) verdicts.push(note("A restore is not finished.", "The next start finishes it."));
  const boxed = namesBelow(files.crashBoxes).filter((name) => /(\/mbox|\/copy|\.eml)$/.test(name));
  for (const name of boxed)
    verdicts.push(note(`${join(files.crashBoxes, name)} holds mail that is not delivered yet.`, "Do not delete it."));
  if (namesBelow(files.setAside).length > 0)
    verdicts.push(note(`${files.setAside} holds earlier data.`, "Delete it once you miss nothing."));
  return orWell(verdicts, dataDir);
}

function isOpenToOthers(path: string): boolean {
  return ((statSync(path, { throwIfNoEntry: false })?.mode ?? 0) & 0o077) !== 0;
}

function namesBelow(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: "utf8" });
  } catch {
    // It is missing, or the daemon has just emptied a part of it.
    return [];
  }
}
