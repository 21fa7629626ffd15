import { SourceError } from "../../backends/source-error.ts";
import type { Range } from "../../formats/ranges.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import { latestSeq, logChange } from "../store/changes.ts";
import { deleteGroup, groupByName, Level, updateGroup, type GroupRow } from "../store/groups.ts";
import { EVERY_NUMBER, inSlices } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import { ensureTopic } from "../store/topics.ts";
import { removeArticle } from "../sync/remove.ts";
import { checkParameters } from "./check-parameters.ts";
import { patchParameters, type Parameters } from "./parameters.ts";

export interface GroupPatch {
  level?: number;
  topic?: string | null;
  parameters?: Parameters;
}

export function requireGroup(store: Store, fullName: string, { evenDeleted = false } = {}): GroupRow {
  const group = groupByName(store, fullName);
  if (group && (evenDeleted || !group.deleted)) return group;
  const hint = fullName.includes(":") ? "" : " A group's id is SERVER:NAME.";
  throw new Refusal("unknown", `There is no group "${fullName}".${hint}`);
}

/** As `requireGroup`, but asks the server first if the group is not known: it may be new there. */
export async function lookUpGroup({ store, servers }: Parts, fullName: string): Promise<GroupRow> {
  const server = groupByName(store, fullName) ? undefined : servers.find(fullName.split(":")[0] ?? "");
  const [failure] = (await server?.list())?.errors ?? [];
  if (failure) throw new SourceError(server?.health.state === "offline" ? "offline" : "refused", failure.message);
  return requireGroup(store, fullName);
}

/** Why the group may be out of date or incomplete. */
export function troubleOf({ servers }: Parts, group: GroupRow): string | null {
  const server = servers.find(group.server);
  const kept = "Its articles and marks are kept until you remove the group.";
  if (!server) return `The server "${group.server}" is no longer in the configuration. ${kept}`;
  if (!group.listed) return `The server "${group.server}" no longer has this group. ${kept}`;
  return server.health.error ?? group.error ?? group.problems;
}

export function saveSettings(store: Store, group: GroupRow, { level, topic, parameters }: GroupPatch): void {
  store.write(() => {
    store.emitOnCommit("settings");
    if (topic) ensureTopic(store, topic);
    if (level !== undefined) updateGroup(store, group.id, { level, levelChosen: 1 });
    updateGroup(store, group.id, { topic, parameters: patchParameters(group.parameters, parameters) });
    logChange(store, { type: "group", group: group.fullName });
  });
}

/** Changes a group's settings, and fetches it if that subscribes to it. */
export function changeGroup(parts: Parts, group: GroupRow, patch: GroupPatch): void {
  const { store, servers, scheduler } = parts;
  checkParameters(parts, patch.parameters, group.parameters);
  saveSettings(store, group, patch);
  if (patch.level === undefined || patch.level === group.level) return;
  const subscribes = patch.level <= Level.lastSubscribed && group.level > Level.lastSubscribed;
  const fetchable = group.listed && !group.virtual && servers.find(group.server);
  scheduler.inBackground(subscribes && fetchable ? scheduler.syncGroup(group) : scheduler.refreshVirtual());
}

/** Hides a group that a client added or that its server has lost. Only `purge` drops its articles and marks. */
export async function removeGroup(parts: Parts, group: GroupRow, purge: boolean): Promise<void> {
  const { store, servers, scheduler } = parts;
  const server = servers.find(group.server);
  if (server && group.listed && group.definition === null) {
    const remedy = "Unsubscribe from it, or take it out of the configuration or its source first.";
    throw new Refusal("conflict", `"${group.fullName}" comes from the server "${group.server}". ${remedy}`);
  }
  store.write(() => {
    updateGroup(store, group.id, { deleted: 1 });
    logChange(store, { type: "group", group: group.fullName });
  });
  if (purge || group.virtual) {
    const drop = async (): Promise<void> => {
      await dropArticles(store, group, EVERY_NUMBER);
      store.write(() => {
        deleteGroup(store, group.id);
        logChange(store, { type: "group", group: group.fullName });
      });
    };
    await (server ? server.betweenSyncs(group.fullName, drop) : drop());
  }
  scheduler.inBackground(scheduler.refreshVirtual());
}

/** Drops articles from tidings for good, though their source keeps them. */
export async function forgetArticles(store: Store, group: GroupRow, articles: Range): Promise<number> {
  if (group.virtual)
    throw new Refusal("conflict", `"${group.fullName}" is virtual: forget its articles in their own groups.`);
  await dropArticles(store, group, articles);
  return latestSeq(store);
}

function dropArticles(store: Store, group: GroupRow, articles: Range): Promise<void> {
  return inSlices(store, group.id, articles, (ledger, rows) => {
    for (const row of rows) removeArticle(ledger, row.id, "forgotten");
  });
}
