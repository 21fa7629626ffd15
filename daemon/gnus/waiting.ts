import { existsSync, readFileSync, rmSync } from "node:fs";
import { replaceFile } from "../../config/replace-file.ts";
import { messageOf } from "../../formats/errors.ts";
import type { GnusState } from "../../formats/newsrc/state.ts";

/** The part of an import whose servers are not in the configuration yet. */
export interface Waiting {
  /** Servers that were taken in are still here, without their groups, so that no other is matched in their place. */
  state: GnusState;
  /** Our names by Gnus's ids: those that are settled, and those that were only suggested. */
  settled: [string, string][];
  advised: [string, string][];
  expire?: boolean;
}

export function readWaiting(file: string): Waiting[] {
  try {
    return existsSync(file) ? (JSON.parse(readFileSync(file, "utf8")) as { imports: Waiting[] }).imports : [];
  } catch (error) {
    throw new Error(`${file} cannot be read: ${messageOf(error)}. Remove it, and import again.`, { cause: error });
  }
}

/** Keeps one import of each kind of file. Without `waiting`, forgets the one of that kind. */
export function keepWaiting(file: string, kind: GnusState["kind"], waiting: Waiting | undefined): void {
  const imports = [...readWaiting(file).filter(({ state }) => state.kind !== kind), ...(waiting ? [waiting] : [])];
  if (imports.length > 0) replaceFile(file, JSON.stringify({ version: 1, imports }));
  else rmSync(file, { force: true });
}
