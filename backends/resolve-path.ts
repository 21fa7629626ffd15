import { homedir } from "node:os";
import { resolve } from "node:path";

/** A path as the configuration means it: `~` is the home folder, and a relative one starts at `folder`. */
export function resolvePath(folder: string, path: string): string {
  return /^~(\/|$)/.test(path) ? resolve(homedir(), path.slice(2)) : resolve(folder, path);
}
