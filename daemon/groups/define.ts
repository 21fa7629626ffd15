import type { Definition } from "../../backends/backend.ts";
import { implicit } from "../../backends/registry.ts";
import { implicitServer } from "../../config/config.ts";
import { freeSlug } from "../../formats/slug.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import { groupByName, groupBySource, insertGroup, Level, updateGroup, type GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import type { Server } from "../sync/server.ts";
import { requireGroup, saveSettings, type GroupPatch } from "./groups.ts";
import { checkParameters } from "./check-parameters.ts";

export type Kind = keyof typeof implicit;

export interface Wish extends GroupPatch {
  name?: string;
  server?: string;
}

type Defined = Definition & { kind: Kind };

export interface Added {
  group: GroupRow;
  /** False when the group was there already. */
  created: boolean;
}

/** Adds a feed by its URL, or a virtual group by its regexp or query. A feed is fetched before this resolves. */
export async function addGroup(parts: Parts, kind: Kind, source: string, wish: Wish): Promise<Added> {
  checkParameters(parts, wish.parameters);
  const server = await serverFor(parts, kind, wish.server);
  const { group, created } = saveDefinition(parts.store, server, await define(server, source, kind), wish);
  if (!created) saveSettings(parts.store, group, wish);
  await bringUpToDate(parts, server, group);
  return { group: requireGroup(parts.store, group.fullName), created };
}

/** Gives another URL, regexp or query to a group that a client added. Its articles and marks stay. */
export async function redefineGroup(parts: Parts, group: GroupRow, given: string): Promise<void> {
  if (group.definedBy === null)
    throw new Refusal("conflict", `The source of "${group.fullName}" is set in the configuration.`);
  const server = parts.servers.require(group.server);
  const { source } = await define(server, given, group.definedBy);
  updateGroup(parts.store, group.id, { definition: source });
  await bringUpToDate(parts, server, group);
}

/** The named server, else the first that takes this kind of group, else one that is made for it. */
export async function serverFor({ servers, scheduler }: Parts, kind: Kind, name?: string): Promise<Server> {
  const fits = (server: Server): boolean => server.config.type.definedBy?.includes(kind) ?? false;
  const chosen = name === undefined ? servers.all().find(fits) : servers.require(name);
  if (chosen && !fits(chosen)) throw new Refusal("invalid", `The server "${name}" does not take groups by ${kind}.`);
  if (chosen) return chosen;
  const isTaken = (candidate: string): boolean => servers.find(candidate) !== undefined;
  const server = servers.open(await implicitServer(freeSlug(implicit[kind].server, "", isTaken), kind));
  scheduler.start();
  return server;
}

/** Stores a definition. A feed that is there already, or was removed without a purge, keeps its group. */
export function saveDefinition(store: Store, server: Server, { source, title, kind }: Defined, wish: Wish): Added {
  const { name: serverName, type } = server.config;
  const find = (name: string): GroupRow | undefined => groupByName(store, `${serverName}:${name}`);
  const twin = type.virtual ? undefined : groupBySource(store, serverName, source);
  const name = twin?.name ?? wish.name ?? freeSlug(title || hostOf(source), "feed", (slug) => find(slug) !== undefined);
  const namesake = find(name);
  if (namesake && (namesake.source !== source || (namesake.definedBy ?? kind) !== kind) && !twin) {
    const state = namesake.deleted ? "was removed, but not purged" : "is there already";
    throw new Refusal("conflict", `The group "${namesake.fullName}" ${state}. Choose another name.`);
  }
  if (namesake?.listed && !namesake.deleted) return { group: namesake, created: false };

  const defined = { definition: source, definedBy: kind, source, deleted: 0, listed: 1 };
  const fresh = {
    server: serverName,
    name,
    level: Level.default,
    virtual: Number(type.virtual ?? false),
    title: title ?? null,
  };
  return store.write(() => {
    if (namesake) updateGroup(store, namesake.id, defined);
    else insertGroup(store, { ...fresh, ...defined });
    const group = requireGroup(store, `${serverName}:${name}`);
    saveSettings(store, group, wish);
    return { group, created: true };
  });
}

function hostOf(url: string): string {
  return URL.canParse(url) ? new URL(url).hostname.replace(/^www\./, "") : "";
}

async function define(server: Server, source: string, kind: Kind): Promise<Defined> {
  return { source, ...(await server.backend.define?.(source, server.signal, kind)), kind };
}

async function bringUpToDate({ scheduler }: Parts, server: Server, group: GroupRow): Promise<void> {
  await server.list();
  // A virtual group may have a million articles to take in; a feed is soon done.
  if (!group.virtual) await server.syncGroup(group, "urgent");
  scheduler.replan();
  scheduler.inBackground(scheduler.refreshVirtual());
}
