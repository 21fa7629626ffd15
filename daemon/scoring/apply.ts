import { givenMark } from "../marks/names.ts";
import { reflectMarks, setMarks, setStanding } from "../marks/set-marks.ts";
import { storedBody } from "../store/bodies.ts";
import { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf, originsOf } from "../store/links.ts";
import { Pace } from "../store/pace.ts";
import { requestScore, stateOfArticle } from "../store/scores.ts";
import type { Store } from "../store/store.ts";
import type { Rescored } from "./terms.ts";

const pace = new Pace({ least: 80, first: 400, most: 1000 });

/** Stores new scores, in slices. */
export async function applyScores(store: Store, changed: Rescored[], signal: AbortSignal): Promise<void> {
  for (let done = 0; done < changed.length;) {
    const slice = changed.slice(done, (done += pace.size));
    await store.turn();
    signal.throwIfAborted();
    // After a power cut these are worked out again: the record that they are done is written after them.
    const write = (): void => Ledger.write(store, (ledger) => slice.forEach((each) => applyScore(ledger, each)));
    pace.measure(slice.length, store.patience, () => store.jot(write));
  }
}

function applyScore(ledger: Ledger, { id, add, ...standing }: Rescored): void {
  const { store } = ledger;
  const row = stateOfArticle(store, id);
  if (!row) return;
  const scored = setStanding(ledger, row, standing);
  // A body that came while the article was being judged found no provisional score to renew.
  const startsWaiting = standing.provisional && !row.provisional;
  if (startsWaiting && [row, ...originsOf(store, id)].some((copy) => storedBody(store, copy.id)))
    requestScore(store, id);
  // With each mark goes the record that it was given, so that it is not given again once the user has removed it.
  if (add.length > 0) setMarks(ledger, scored, { add: [...add, ...add.map(givenMark)], remove: [] });
  for (const mirrorId of mirrorIdsOf(store, id)) {
    if (add.length > 0) reflectMarks(ledger, mirrorId);
    requestScore(store, mirrorId);
  }
}
