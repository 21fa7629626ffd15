import { hashText } from "../../formats/hash.ts";
import type { GroupRow } from "../store/groups.ts";

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
/** A server's interval is for level 3. Each level up or down halves or doubles it. */
const LEVEL_FACTORS = [0.25, 0.5, 1, 2, 4];
/** A quiet feed is polled after this share of the time that it has been quiet. */
const QUIET_SHARE = 0.1;
const SLOWEST_PACE = 6 * HOUR;
const JITTER = 0.1;
const FIRST_RETRY = 15 * SECOND;
/** An outage usually ends soon, and asking costs the server nothing meanwhile. */
const LONGEST_OUTAGE_WAIT = 15 * MINUTE;
const LONGEST_WAIT = 24 * HOUR;

export interface Policy {
  /** The server's; null when it is synced only on request. */
  interval: number | null;
  /** The group's own, which is taken as it is. */
  ownInterval?: number | null;
  paced: boolean;
}

export type History = Pick<
  GroupRow,
  "id" | "level" | "triedAt" | "changedAt" | "failures" | "fault" | "notBefore" | "stopped"
>;

/** When a group is next polled; null for never. It follows from what is stored, so it holds over a restart. */
export function nextPoll(group: History, policy: Policy): number | null {
  const usual = usualWait(group, policy);
  if (usual === null || group.stopped) return null;
  if (group.triedAt === null) return 0;
  // A source that says when to come back is taken at its word.
  const wait = group.failures > 0 && group.notBefore === null ? backOff(group.failures, group.fault, usual) : usual;
  return Math.max(group.triedAt + jittered(wait, `${group.id} ${group.triedAt}`), group.notBefore ?? 0);
}

function usualWait({ level, triedAt, changedAt }: History, { interval, ownInterval, paced }: Policy): number | null {
  if (ownInterval !== undefined || interval === null) return ownInterval ?? null;
  const factor = LEVEL_FACTORS[level - 1] ?? 1;
  const quiet = paced && triedAt !== null && changedAt !== null ? (triedAt - changedAt) * QUIET_SHARE : 0;
  return Math.max(SECOND, Math.max(interval, Math.min(quiet, SLOWEST_PACE)) * factor);
}

/** The wait after some failures in a row. A source that answered with a refusal is not asked sooner than usual. */
export function backOff(failures: number, fault: string | null, usual: number): number {
  const growth = 2 ** Math.min(failures - 1, 30);
  if (fault === "offline") return Math.min(Math.min(usual, FIRST_RETRY) * growth, LONGEST_OUTAGE_WAIT);
  return Math.max(usual, Math.min(usual * 2 * growth, LONGEST_WAIT));
}

/** Keeps groups that started together from staying together. The same seed gives the same result. */
export function jittered(wait: number, seed: string): number {
  return Math.round(wait * (1 + JITTER * ((hashText(seed) % 2001) / 1000 - 1)));
}
