import { existsSync, readFileSync } from "node:fs";
import { TRANSFER } from "../mail/deposit.ts";
import { SEQ_LEAP } from "../newsrc/restore.ts";
import { latestSeq, restartLog } from "../store/changes.ts";
import { forgetReceipts } from "../store/deposits.ts";
import { draftsAfter, saveDraft } from "../store/drafts.ts";
import type { Store } from "../store/store.ts";
import { deleteAllTransfers } from "../store/transfers.ts";

const TAKEN_BACK =
  "It waited to be sent in the data that was restored, and may have gone since. Check before you send it again.";

/**
 * Makes an older state safe to go on from: the world has moved on, so nothing that cannot be undone is done again
 * unasked. Gives the ids of the messages that were taken out of the queue.
 */
export function rewind(store: Store, presentNewsrc: string): number[] {
  return store.write(() => {
    // Clients have seen changes that are no more, and must reload.
    restartLog(store, Math.max(latestSeq(store), seqIn(presentNewsrc)) + SEQ_LEAP);
    // A move would take a message out of its group, trusting a copy that may no longer be there.
    deleteAllTransfers(store);
    forgetReceipts(store, TRANSFER);
    return draftsAfter(store, ["queued", "sending"], 0, -1)
      .filter(({ dispatch }) => dispatch?.left.length !== 0)
      .map(
        (draft) => saveDraft(store, { ...draft, state: "draft", sendAt: null, nextTry: null, error: TAKEN_BACK }).id,
      );
  });
}

/** Also from a file that is cut off. */
function seqIn(newsrc: string): number {
  return Number(existsSync(newsrc) && (/"seq": (\d+)/.exec(readFileSync(newsrc, "latin1"))?.[1] ?? 0));
}
