import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

function xdgFolder(variable: string, fallback: string): string {
  const folder = process.env[variable];
  return join(folder && isAbsolute(folder) ? folder : join(homedir(), fallback), "tidings");
}

export function defaultConfigFile(): string {
  return join(xdgFolder("XDG_CONFIG_HOME", ".config"), "config.yaml");
}

export function defaultDataDir(): string {
  return xdgFolder("XDG_DATA_HOME", ".local/share");
}

const DATA_FILES = {
  database: "tidings.db",
  index: "search.db",
  newsrc: "newsrc.json",
  token: "token",
  lock: "lock",
  address: "daemon.json",
  drafts: "drafts",
  gnusWaiting: "gnus-waiting.json",
  crashBoxes: "crash-boxes",
  damage: "damage-found.txt",
  replacement: "replacement",
  setAside: "set-aside",
};

export type DataFiles = Record<keyof typeof DATA_FILES, string>;

/** What the data folder holds. */
export function dataFiles(dataDir: string): DataFiles {
  return Object.fromEntries(Object.entries(DATA_FILES).map(([key, name]) => [key, join(dataDir, name)])) as DataFiles;
}

/** What the running daemon writes to `address`, for the command line to find it by. */
export interface DaemonAddress {
  url: string;
  pid: number;
}
