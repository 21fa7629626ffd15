import type { Logger } from "pino";
import { expirySettings } from "../../config/expiry.ts";
import { messageOf } from "../../formats/errors.ts";
import { DAY, HOUR, MINUTE, type Clock } from "../clock.ts";
import { lookUpGroup } from "../groups/groups.ts";
import { groupParameters } from "../groups/parameters.ts";
import { KEEPING_MARKS } from "../marks/names.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import { marksOf } from "../store/article-row.ts";
import { aliveGroups, type GroupRow } from "../store/groups.ts";
import { EVERY_NUMBER } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import { aliasFinder } from "./aliases.ts";
import { ensureGroup } from "./desk.ts";
import { choose, destroy, type Chosen, type Condition } from "./removal.ts";
import { requireAllLeft } from "./transfers.ts";

const USUAL_WAIT = 7;

export interface Expired {
  group: string;
  articles: number[];
  /** `delete`, `forget`, or the id of the group that they go to. */
  fate: string;
  paused: boolean;
  error: string | null;
}

interface Terms {
  isDue: Condition;
  fate: string;
  paused: boolean;
}

/** Expires what is due in one group or in all. A dry run only says what that is. */
export async function expire(
  parts: Parts,
  only: GroupRow | undefined,
  dryRun: boolean,
  occasion: "request" | "schedule" = "request",
): Promise<Expired[]> {
  if (only?.virtual)
    throw new Refusal("conflict", `"${only.fullName}" is virtual: its articles expire in their own groups.`);
  const results: Expired[] = [];
  const aliasesOf = aliasFinder(parts);
  for (const group of only
    ? [only]
    : aliveGroups(parts.store).filter(({ virtual, listed, total }) => !virtual && listed && total > 0)) {
    const terms = termsOf(parts, group, occasion);
    if (!terms) continue;
    const due = await choose(parts.store, group, EVERY_NUMBER, terms.isDue);
    const kept = await keptIn(parts.store, due.length > 0 ? await aliasesOf(group) : []);
    const chosen = due.filter(({ fingerprint }) => !kept.has(fingerprint));
    if (chosen.length === 0) continue;
    const { fate, paused } = terms;
    const error = dryRun || paused ? null : await carryOut(parts, chosen, terms).then(() => null, messageOf);
    results.push({ group: group.fullName, articles: chosen.map(({ number }) => number), fate, paused, error });
  }
  return results;
}

const isKept: Condition = (row) => marksOf(row).some((mark) => KEEPING_MARKS.includes(mark));

/** The fingerprints of the articles that must not expire in these groups. */
async function keptIn(store: Store, groups: GroupRow[]): Promise<Set<number>> {
  const kept = new Set<number>();
  for (const group of groups)
    for (const { fingerprint } of await choose(store, group, EVERY_NUMBER, isKept)) kept.add(fingerprint);
  return kept;
}

/** Unasked, only groups with a parameter of expiry are looked at. One that makes no sense expires nothing. */
function termsOf({ store, servers }: Parts, group: GroupRow, occasion: "request" | "schedule"): Terms | undefined {
  const server = servers.find(group.server);
  const { data: set } = expirySettings.safeParse(groupParameters(store, group));
  if (!server || server.unplugged || !set) return undefined;
  const due =
    (days: number | null, marks: string[]): Condition =>
    (row) => {
      const own = marksOf(row);
      const isOld = days !== null && row.arrivedAt + days * DAY <= servers.now();
      return isOld && marks.some((mark) => own.includes(mark)) && !isKept(row);
    };
  if (!server.writable) {
    const days = set.retention === undefined ? server.config.retention : set.retention;
    return typeof days === "number"
      ? { isDue: due(days, ["read", "expire"]), fate: "forget", paused: false }
      : undefined;
  }
  const isAsked =
    set["auto-expire"] || set["total-expire"] || set["expiry-wait"] !== undefined || set["expiry-target"] !== undefined;
  const paused = set["expiry-paused"] === true;
  const target = set["expiry-target"] ?? "delete";
  const fate = target === "delete" || target.includes(":") ? target : `${group.server}:${target}`;
  // A topic's target may itself be in the topic.
  if ((occasion === "schedule" && (paused || !isAsked)) || fate === group.fullName) return undefined;
  return {
    isDue: due(
      set["expiry-wait"] === undefined ? USUAL_WAIT : set["expiry-wait"],
      set["total-expire"] ? ["expire", "read"] : ["expire"],
    ),
    fate,
    paused,
  };
}

async function carryOut(parts: Parts, chosen: Chosen[], { isDue, fate }: Terms): Promise<unknown> {
  if (!fate.includes(":")) return destroy(parts, chosen, isDue);
  const colon = fate.indexOf(":");
  const server = parts.servers.require(fate.slice(0, colon));
  const target = await lookUpGroup(parts, fate).catch(() => ensureGroup(parts, server, fate.slice(colon + 1)));
  return requireAllLeft(await parts.transfers.move(chosen, target, { dropping: "expire" }));
}

/** Runs expiry shortly after the start and then every hour. Gives a function that ends that. */
export function scheduleExpiry(parts: Parts, clock: Clock, log: Logger): () => void {
  let cancel: (() => void) | undefined;
  const run = async (): Promise<void> => {
    const results = await expire(parts, undefined, false, "schedule").catch((error: unknown) =>
      log.error(messageOf(error)),
    );
    for (const { group, articles, fate, error } of results ?? []) {
      if (error === null) log.info({ source: group, fate }, `Expired ${articles.length} articles.`);
      else log.warn({ source: group }, `Expiry failed: ${error}`);
    }
    cancel &&= clock.after(HOUR, () => void run());
  };
  cancel = clock.after(10 * MINUTE, () => void run());
  return () => {
    cancel?.();
    cancel = undefined;
  };
}
