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

/** What the data folder holds. */
export function dataFiles(
  dataDir: string,
): Record<"database" | "index" | "newsrc" | "token" | "lock" | "address" | "gnusWaiting" | "drafts", string> {
  return {
    database: join(dataDir, "tidings.db"),
    index: join(dataDir, "search.db"),
    newsrc: join(dataDir, "newsrc.json"),
    token: join(dataDir, "token"),
    lock: join(dataDir, "lock"),
    address: join(dataDir, "daemon.json"),
    drafts: join(dataDir, "drafts"),
    gnusWaiting: join(dataDir, "gnus-waiting.json"),
  };
}

/** What the running daemon writes to `address`, for the command line to find it by. */
export interface DaemonAddress {
  url: string;
  pid: number;
}
