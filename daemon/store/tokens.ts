import type { Store } from "./store.ts";

export interface TokenRow {
  name: string;
  createdAt: number;
}

export function allTokens(store: Store): TokenRow[] {
  return store.all("SELECT name, createdAt FROM tokens ORDER BY name");
}

export function isToken(store: Store, digest: Buffer): boolean {
  return store.get("SELECT 1 FROM tokens WHERE digest = ?", digest) !== undefined;
}

export function insertToken(store: Store, row: TokenRow & { digest: Buffer }): void {
  store.insert("tokens", row);
}

export function deleteToken(store: Store, name: string): void {
  store.run("DELETE FROM tokens WHERE name = ?", name);
}
