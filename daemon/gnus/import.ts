import type { ServerConfig } from "../../config/config.ts";
import type { GnusServer, GnusState, Omission } from "../../formats/newsrc/state.ts";
import { parseParameters, type Parameters } from "../groups/parameters.ts";
import { changeTopic } from "../groups/topics.ts";
import { Refusal } from "../refusal.ts";
import type { Store } from "../store/store.ts";
import { ensureTopic, topicByPath } from "../store/topics.ts";
import { importServer, placeGroups, type Destination } from "./import-server.ts";
import { matchServers, type Match, type Names } from "./match.ts";
import { followGnus, recall, recallServers, remember, rememberServers } from "./memory.ts";
import { backendOf, METHODS } from "./methods.ts";
import { planGroup, planTopics, setsExpiry, type PlannedGroup, type Planning } from "./plan.ts";
import { suggestConfiguration } from "./suggest.ts";
import { keepWaiting, readWaiting, type Waiting } from "./waiting.ts";

export interface Home extends Destination {
  configured: ServerConfig[];
  /** The file for what waits for its server. */
  waitingFile: string;
}

export interface ImportOptions {
  /** Each as in `native=news`. */
  map: string[];
  dryRun: boolean;
  /** Lets expiry parameters take effect. */
  expire: boolean;
}

export interface ImportReport {
  servers: { gnus: string; server: string; waiting: boolean; matchedBy: Match["by"]; groups: number }[];
  topics: number;
  configuration: string | null;
  omissions: Omission[];
  advice: string[];
}

const EXPIRY_PAUSED =
  "Expiry is off: the groups and topics that have expiry parameters also got expiry-paused, so no mail is deleted or " +
  'moved. "tidings expire --dry-run" shows what they would do. To turn them on, import again with --expire.';
const EXPIRY_ON = "Expiry is on: tidings will delete or move the old mail of groups that have expiry parameters.";
const EXPIRY_DEFAULTS =
  "A newsrc lacks Gnus's nnmail-expiry-wait and nnmail-expiry-target. If you set those, set expiry-wait and " +
  'expiry-target here too, or expiry and "tidings expire" delete articles that have the expire mark after 7 days.';
const SCORE_FILES =
  'Some groups or topics name score files. Set "scoreDir" to the folder that has them, usually ~/News.';

const sizeOf = ({ groups, zombies, killed }: GnusServer): number => groups.length + zombies.length + killed.length;
const isMissing = ({ gnus, config }: Match): boolean =>
  !config && sizeOf(gnus) > 0 && METHODS.get(backendOf(gnus))?.key !== undefined;

/** Takes in what a newsrc holds, and keeps the rest for servers that are not configured yet. */
export async function importGnus(
  home: Home,
  read: GnusState,
  { map, dryRun, expire }: ImportOptions,
): Promise<ImportReport> {
  const [byHand, omissions] = [readMap(map, read.servers), [...read.omissions]];
  const earlier = recallServers(home.store, read);
  const isKnown = (server: GnusServer): boolean =>
    METHODS.has(backendOf(server)) || byHand.has(server.id) || earlier.has(server.id);
  for (const { id, backend } of read.servers.filter((server) => !isKnown(server)))
    omissions.push({ where: id, why: `its groups: tidings has no ${backend}` });
  const state = { ...read, servers: read.servers.filter(isKnown), omissions: [] };
  const matches = matchServers(state.servers, home.configured, byHand, { earlier });
  const planning = { state, matches, expire, omissions };

  const topics = planTopics(planning);
  const plans = matches.map((match) => ({ ...match, groups: planServer(home.store, planning, match) }));
  if (!dryRun) {
    keepWaiting(home.waitingFile, state.kind, whatWaits(planning));
    rememberServers(home.store, state, matches);
    home.store.write(() => topics.forEach((topic) => importTopic(home.store, topic, omissions)));
    for (const { gnus, config, groups } of plans) if (config) await importServer(home, gnus, config, groups, omissions);
  }

  const missing = matches.filter(isMissing);
  return {
    servers: plans
      .filter((plan) => plan.config || isMissing(plan))
      .map(({ gnus, name, config, by, groups }) => {
        return { gnus: gnus.id, server: name, waiting: !config, matchedBy: by, groups: groups.length };
      }),
    topics: topics.length,
    configuration: missing.length > 0 ? suggestConfiguration(missing) : null,
    omissions,
    advice: adviceOn(
      plans.flatMap(({ groups }) => groups),
      topics,
      expire,
    ),
  };
}

/** Takes in what has waited for servers that are configured now. Gives their names, and what was left out. */
export async function importWaiting(home: Home): Promise<{ servers: string[]; omissions: Omission[] }> {
  const [servers, omissions]: [string[], Omission[]] = [[], []];
  for (const { state, settled, advised, expire = false } of readWaiting(home.waitingFile)) {
    const matches = matchServers(state.servers, home.configured, new Map(settled), { advised: new Map(advised) });
    const planning = { state, matches, expire, omissions };
    const arrived = matches.filter(({ gnus, config }) => config && sizeOf(gnus) > 0);
    rememberServers(home.store, state, arrived);
    for (const match of arrived) {
      if (match.config)
        await importServer(home, match.gnus, match.config, planServer(home.store, planning, match), omissions);
      servers.push(match.name);
    }
    if (arrived.length > 0) keepWaiting(home.waitingFile, state.kind, whatWaits(planning));
  }
  return { servers, omissions };
}

function readMap(pairs: string[], servers: GnusServer[]): Names {
  const ids = servers.map(({ id }) => id);
  return new Map(
    pairs.map((pair) => {
      const [, id = "", name = ""] = /^(.+)=([\p{L}\p{N}][\p{L}\p{N}_.+@-]*)$/u.exec(pair) ?? [];
      if (ids.includes(id)) return [id, name];
      throw new Refusal("invalid", `Cannot map "${pair}": write GNUS=SERVER, where GNUS is one of ${ids.join(", ")}.`);
    }),
  );
}

function planServer(store: Store, planning: Planning, match: Match): PlannedGroup[] {
  const groups = match.gnus.groups.map((group) => planGroup(planning, match, group));
  return placeGroups(store, match.gnus, match.config, groups, planning.omissions);
}

function whatWaits({ state, matches, expire }: Planning): Waiting | undefined {
  if (!matches.some(isMissing)) return undefined;
  const names = (these: Match[]): [string, string][] => these.map(({ gnus, name }) => [gnus.id, name]);
  const servers = matches.map((match) =>
    isMissing(match) ? match.gnus : { ...match.gnus, groups: [], zombies: [], killed: [] },
  );
  return {
    state: { ...state, servers },
    settled: names(matches.filter(({ by }) => by !== null)),
    advised: names(matches.filter(({ by }) => by === null)),
    expire,
  };
}

function importTopic(
  store: Store,
  { path, parameters }: { path: string; parameters: Parameters },
  omissions: Omission[],
): void {
  const key = `topic ${path}`;
  const before = recall(store, key);
  // One that is remembered but not here was renamed or removed by the user.
  if (!before) ensureTopic(store, path);
  const topic = topicByPath(store, path);
  if (!topic) return;
  const changes = followGnus(
    before?.parameters ?? {},
    parameters,
    parseParameters(topic.parameters),
    (name) => void omissions.push({ where: key, why: `Gnus's ${name}, since you have set another here` }),
  );
  if (Object.keys(changes).length > 0) changeTopic(store, path, { parameters: changes });
  remember(store, key, { parameters });
}

function adviceOn(groups: PlannedGroup[], topics: { parameters: Parameters }[], expire: boolean): string[] {
  const all = [...groups.flatMap(({ settings }) => settings ?? []), ...topics].map(({ parameters }) => parameters);
  const expires = all.some(setsExpiry);
  return [
    ...(expires ? [expire ? EXPIRY_ON : EXPIRY_PAUSED] : []),
    ...(expires || groups.some(({ marks }) => marks?.has("expire")) ? [EXPIRY_DEFAULTS] : []),
    ...(all.some((parameters) => parameters["score-file"]) ? [SCORE_FILES] : []),
  ];
}
