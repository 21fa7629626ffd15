import { z } from "zod";
import type { Context } from "../../backend.ts";
import { parseStored } from "../stored-json.ts";

const Keys = z.array(z.string());
const Note = z.object({ keys: Keys, pending: z.object({ keys: Keys, inode: z.number() }).optional() });

/**
 * Identical messages without numbers are told apart by their order alone. When one is removed, its key is noted here,
 * so that it does not pass to its twin, which would then be removed in its stead if the order were repeated.
 */
export class RetiredKeys {
  readonly #notes: Context["notes"];
  readonly #name: string;

  constructor(notes: Context["notes"], mailbox: string) {
    this.#notes = notes;
    this.#name = `retired keys of ${mailbox}`;
  }

  /** Before a rewrite of the file that has this inode. The keys count only if another file takes its place. */
  propose(keys: string[], inode: number): void {
    if (keys.length > 0) this.#save({ keys: this.settle(inode), pending: { keys, inode } });
  }

  /** The retired keys, now that the mailbox has this inode. */
  settle(inode: number): string[] {
    const { keys = [], pending } = parseStored(Note, this.#notes.get(this.#name) ?? "{}") ?? {};
    if (!pending) return keys;
    const settled = pending.inode === inode ? keys : [...keys, ...pending.keys];
    this.#save({ keys: settled });
    return settled;
  }

  #save(note: z.infer<typeof Note>): void {
    this.#notes.set(this.#name, JSON.stringify(note));
  }
}
