import { isDeepStrictEqual } from "node:util";
import type { GnusState } from "../../formats/newsrc/state.ts";
import type { Parameters } from "../groups/parameters.ts";
import { readNote, writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";
import type { Match, Names } from "./match.ts";

// What the last import said about each server, group and topic. The next one applies only what Gnus has changed since,
// and so leaves alone what the user has changed here.

const OWNER = "#gnus";

export interface Remembered {
  level?: number;
  topic?: string;
  parameters?: Parameters;
  /** Ranges as text. */
  marks?: Record<string, string>;
}

export function recall(store: Store, key: string): Remembered | undefined {
  const note = readNote(store, OWNER, key);
  return note === undefined ? undefined : (JSON.parse(note) as Remembered);
}

export function remember(store: Store, key: string, said: Remembered): void {
  const note = JSON.stringify(said);
  if (note !== readNote(store, OWNER, key)) writeNote(store, OWNER, key, note);
}

/** Where Gnus's servers went. Not so for a plain newsrc: there is one for each server, and all call theirs `native`. */
export function recallServers(store: Store, { kind, servers }: GnusState): Names {
  const names = new Map<string, string>();
  for (const { id } of kind === "eld" ? servers : []) {
    const name = readNote(store, OWNER, `server ${id}`);
    if (name !== undefined) names.set(id, name);
  }
  return names;
}

export function rememberServers(store: Store, { kind }: GnusState, matches: Match[]): void {
  for (const { gnus, config } of kind === "eld" ? matches : [])
    if (config) writeNote(store, OWNER, `server ${gnus.id}`, config.name);
}

/**
 * The keys to set so that `here` follows Gnus from `before` to `now`, with null for those to remove. Where both sides
 * have changed a key, ours stays and `kept` hears of it.
 */
export function followGnus(
  before: Parameters,
  now: Parameters,
  here: Parameters,
  kept: (key: string) => void,
): Parameters {
  const [old, fresh, ours] = [before, now, here].map((values) => new Map(Object.entries(values)));
  const changes: [string, unknown][] = [];
  for (const key of Object.keys({ ...before, ...now })) {
    const [was, is, own] = [old?.get(key), fresh?.get(key), ours?.get(key)];
    if (isDeepStrictEqual(was, is) || isDeepStrictEqual(own, is)) continue;
    if (isDeepStrictEqual(own, was)) changes.push([key, is ?? null]);
    else kept(key);
  }
  return Object.fromEntries(changes);
}
