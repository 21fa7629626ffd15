import type { Store } from "./store.ts";

/** Whether the server's groups were ever listed. Only after that can a group be new. */
export function wasListed(store: Store, server: string): boolean {
  return store.get("SELECT 1 FROM listedServers WHERE name = ?", server) !== undefined;
}

export function recordListed(store: Store, server: string): void {
  store.run("INSERT OR IGNORE INTO listedServers VALUES (?)", server);
}

export function readNote(store: Store, server: string, key: string): string | undefined {
  return store.column<string>("SELECT value FROM notes WHERE server = ? AND key = ?", server, key)[0];
}

export function writeNote(store: Store, server: string, key: string, value: string | undefined): void {
  if (value === undefined) store.run("DELETE FROM notes WHERE server = ? AND key = ?", server, key);
  else store.run("INSERT OR REPLACE INTO notes VALUES (?, ?, ?)", server, key, value);
}
