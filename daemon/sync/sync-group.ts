import type { Batch } from "../../backends/backend.ts";
import { readAhead } from "../../backends/local/read-ahead.ts";
import { SourceError } from "../../backends/source-error.ts";
import { messageOf } from "../../formats/errors.ts";
import { logChange } from "../store/changes.ts";
import { groupById, updateGroup, type GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import { highestStored } from "../store/tombstones.ts";
import type { Progress } from "./activity.ts";
import { scoreBatch, storeBatch, type Destination } from "./store-batch.ts";

const LONGEST_FRESHNESS = 86_400_000;
const PROBLEMS_SHOWN = 3;

export interface Haul {
  articles: number;
  /** The source had news of any kind. */
  changed: boolean;
  /** What could not be read, in one line. */
  problems: string | null;
  freshFor: number;
}

/** Stores batches as they come. The source works on the next while one is being stored. */
export async function storeBatches(
  to: Destination,
  batches: AsyncIterable<Batch>,
  report: (progress: Progress) => void,
): Promise<Haul> {
  const shown: string[] = [];
  let [articles, problems, freshFor] = [0, 0, 0];
  const cursorNow = (): string | null | undefined => groupById(to.store, to.groupId)?.cursor;
  const cursorBefore = cursorNow();
  let storing = Promise.resolve();
  const keep = async (batch: Batch, scoring: ReturnType<typeof scoreBatch>): Promise<void> => {
    await storeBatch(to, batch, scoring);
    if (batch.articles?.length) to.store.fitCache();
    articles += batch.articles?.length ?? 0;
    problems += batch.problems?.length ?? 0;
    shown.push(...(batch.problems ?? []).slice(0, PROBLEMS_SHOWN - shown.length));
    freshFor = batch.freshFor ?? freshFor;
    report({ done: articles, total: batch.remaining === undefined ? null : articles + batch.remaining });
  };
  try {
    for await (const batch of batches) {
      const scoring = readAhead(scoreBatch(to, batch));
      await storing;
      storing = readAhead(keep(batch, scoring));
    }
  } finally {
    await storing;
  }
  if (problems > shown.length) shown.push(`and ${problems - shown.length} more`);
  return {
    articles,
    changed: articles > 0 || cursorNow() !== cursorBefore,
    problems: shown.join("; ") || null,
    freshFor,
  };
}

/** `unsent` says why marks are still queued. It counts as a first failure: they wait, but polls hardly slow down. */
export function recordSuccess(store: Store, groupId: number, haul: Haul, now: number, unsent: string | null): void {
  const notBefore = haul.freshFor > 0 ? now + Math.min(Math.ceil(haul.freshFor), LONGEST_FRESHNESS) : null;
  // Some sources tell of a problem only once, so it stays on show until they next change.
  const problems = haul.problems ?? (haul.changed ? null : undefined);
  const changedAt = haul.articles > 0 ? now : (groupById(store, groupId)?.changedAt ?? now);
  const health = { failures: Number(unsent !== null), fault: null, stopped: 0, error: unsent };
  record(store, groupId, { syncedAt: now, triedAt: now, changedAt, notBefore, problems, ...health });
  stopWaitingAboveSource(store, groupId);
}

/** A newsrc's ranges may reach beyond all that the source has. What arrives there from now on is new, and unread. */
function stopWaitingAboveSource(store: Store, groupId: number): void {
  const { restoredHigh = 0 } = groupById(store, groupId) ?? {};
  const highest = restoredHigh && highestStored(store, groupId);
  if (highest < restoredHigh) updateGroup(store, groupId, { restoredHigh: highest });
}

export function recordFailure(store: Store, groupId: number, error: unknown, now: number): void {
  const { retryAt, permanent = false, fault = "broken" } = error instanceof SourceError ? error : {};
  const notBefore = retryAt === undefined ? null : Math.ceil(retryAt);
  const failures = (groupById(store, groupId)?.failures ?? 0) + 1;
  record(store, groupId, {
    error: messageOf(error),
    triedAt: now,
    failures,
    fault,
    notBefore,
    stopped: Number(permanent),
  });
}

function record(store: Store, groupId: number, fields: Partial<GroupRow>): void {
  const group = groupById(store, groupId);
  if (!group) return;
  const { error = group.error, problems = group.problems } = fields;
  if (error === group.error && problems === group.problems) return store.jot(() => updateGroup(store, groupId, fields));
  store.write(() => {
    updateGroup(store, groupId, fields);
    logChange(store, { type: "group", group: group.fullName });
  });
}
