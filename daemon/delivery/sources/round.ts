import type { Offload } from "../../../backends/backend.ts";
import type { Store } from "../../store/store.ts";
import type { Unsorted } from "../sorter.ts";

export interface Letter extends Unsorted {
  /** Its place in its source. It must be the same if the letter is brought again after a failure. */
  id: string;
  marks: string[];
  /** Where it goes without being split. */
  group?: string | undefined;
}

/** What a source is lent for one round of fetching. */
export interface Round {
  /** Tells this source of this server from all others, for good. */
  key: string;
  /** The folder for its crash boxes. It may not exist yet. */
  crashBoxes: string;
  store: Store;
  offload: Offload;
  now: () => number;
  signal: AbortSignal;
  /** Once this resolves the letters are safe, and may leave the source. One that is brought again is not stored again. */
  deliver(letters: Letter[]): Promise<void>;
  /** Whether a letter with this id was brought, and is not settled yet. */
  isUnsettled: (id: string) => boolean;
  /** Says that no letter whose id starts so will be brought again. */
  settle(idPrefix?: string): void;
  /** Tells of a failure that the rest of the source's mail need not wait for. */
  complain: (message: string) => void;
}

/** Brings all the mail that a source holds. */
export type Fetch = (round: Round) => Promise<void>;

/** Gives ids that tell apart messages that a source calls the same. */
export function numberRepeats(): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return count === 0 ? name : `${name} ${count}`;
  };
}
