import { SourceError } from "../../backends/source-error.ts";
import { intervalSetting } from "../../config/interval.ts";
import { groupParameters } from "../groups/parameters.ts";
import { Level, type GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import type { Server } from "./server.ts";
import { backOff, jittered, nextPoll } from "./timing.ts";

/** A watch can fail without a word, as on a network file system, so a watched store is still looked at this often. */
const WATCHED_INTERVAL = 3_600_000;
const USUAL_INTERVAL = 600_000;

/** Times from which the timetable starts over. */
export interface Moments {
  /** What seems to have been tried after this was tried before the clock was set back, and is due. */
  now: number;
  /** When the server was opened. All is due then, except feeds, which keep their pace. */
  opened: number;
  /** When the network last seemed to be back. What failed before that for want of it is due. */
  reconnected: number;
}

function intervalOf(server: Server): number | null {
  const { type, interval, intervalIsSet } = server.config;
  if (type.virtual || server.unplugged) return null;
  return !type.remote && !intervalIsSet && server.backend.watch ? WATCHED_INTERVAL : interval;
}

/**
 * When a server's groups are next listed, which is also how it is tried again after an outage. Null for never.
 * `isAwaited`: a group waits for the end of the outage, as one with queued marks or an interval of its own does.
 */
export function nextListing(server: Server, { now, reconnected }: Moments, isAwaited: boolean): number | null {
  const { outage, listedAt, config } = server;
  const interval = intervalOf(server) ?? (isAwaited ? USUAL_INTERVAL : null);
  if (interval === null) return null;
  if (!outage)
    return listedAt === undefined || listedAt > now ? 0 : listedAt + jittered(interval, `${config.name} ${listedAt}`);
  const { fault = "broken", permanent = false, retryAt = 0 } = outage.error instanceof SourceError ? outage.error : {};
  if (permanent) return null;
  if (outage.at > now || (fault === "offline" && outage.at < reconnected)) return 0;
  // A local store that is missing or locked costs nothing to ask again.
  const wait = backOff(outage.failures, config.type.remote ? fault : "offline", interval);
  return Math.max(outage.at + jittered(wait, `${config.name} ${outage.at}`), retryAt);
}

/** When a group is next synced, given that its server is well. Null for never. */
export function nextSync(
  store: Store,
  server: Server,
  group: GroupRow,
  { now, opened, reconnected }: Moments,
  hasQueuedMarks: boolean,
): number | null {
  if (group.virtual || !group.listed || group.deleted || server.unplugged) return null;
  if (hasQueuedMarks && group.failures === 0) return 0;
  if (group.level > Level.lastSubscribed && !hasQueuedMarks) return null;
  const { paced = false, remote } = server.config.type;
  const interval = intervalOf(server) ?? (hasQueuedMarks ? USUAL_INTERVAL : null);
  const own = groupParameters(store, group).interval;
  const ownInterval = own === undefined || hasQueuedMarks ? undefined : intervalSetting.safeParse(own).data;
  const fault = remote ? group.fault : "offline";
  const due = nextPoll({ ...group, fault }, { interval, ownInterval, paced });
  const triedAt = group.triedAt ?? 0;
  if (due === null) return null;
  if (triedAt > now) return 0;
  // A login may have been mended in the configuration.
  const keepsPace = paced && group.fault !== "auth";
  const startsOver =
    group.fault === "offline" ? triedAt < Math.max(opened, reconnected) : !keepsPace && triedAt < opened;
  return startsOver ? (group.notBefore ?? 0) : due;
}
