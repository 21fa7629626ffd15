import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { dataFiles } from "../../config/places.ts";

/** Tells the user what was lost with a damaged database, and what to do. */
export const NOTICE = "NOTICE.txt";

export interface Notice {
  file: string;
  text: string;
}

/** A name under `set-aside/` that is not in use, such as `2025-03-04T091500Z-damaged`. */
export function newAsideName(dataDir: string, why: "damaged" | "before-restore" | "before-upgrade"): string {
  const time = new Date().toISOString().replace(/:|\.\d+/g, "");
  for (let count = 1; ; count++) {
    const name = `${time}-${why}${count > 1 ? `-${count}` : ""}`;
    if (!existsSync(asideFolder(dataDir, name))) return name;
  }
}

export function asideFolder(dataDir: string, name: string): string {
  return join(dataFiles(dataDir).setAside, name);
}

/** Those that the user has yet to delete. */
export function noticesIn(dataDir: string): Notice[] {
  const { setAside } = dataFiles(dataDir);
  const files = existsSync(setAside) ? readdirSync(setAside).map((name) => join(setAside, name, NOTICE)) : [];
  return files
    .filter((file) => existsSync(file))
    .sort()
    .map((file) => ({ file, text: readFileSync(file, "utf8").trim() }));
}
