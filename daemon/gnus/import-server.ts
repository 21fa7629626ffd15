import type { ServerConfig } from "../../config/config.ts";
import { gnusName, type GnusServer, type Omission } from "../../formats/newsrc/state.ts";
import { compileWildmat } from "../../formats/wildmat.ts";
import { logChange } from "../store/changes.ts";
import { aliveGroups, groupByName, insertGroup, Level, updateGroup } from "../store/groups.ts";
import { slicesOf } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import type { Servers } from "../sync/servers.ts";
import { importGroup, memoryKey } from "./import-group.ts";
import { optionOf } from "./match.ts";
import { recall } from "./memory.ts";
import { backendOf, METHODS } from "./methods.ts";
import type { PlannedGroup } from "./plan.ts";

/** Where an import goes. `servers` is there in a running daemon. */
export interface Destination {
  store: Store;
  servers?: Servers;
}

/** The groups that can be taken in. Where Gnus makes up the names, only those that we have by name or by title. */
export function placeGroups(
  store: Store,
  gnus: GnusServer,
  config: ServerConfig | undefined,
  groups: PlannedGroup[],
  omissions: Omission[],
): PlannedGroup[] {
  const why = METHODS.get(backendOf(gnus))?.ownNames;
  if (why === undefined) return groups;
  const stored = aliveGroups(store).filter(({ server }) => server === config?.name);
  const configured = Object.keys((config && (optionOf(config, "feeds") ?? optionOf(config, "groups"))) ?? {});
  return groups.flatMap((group) => {
    const isNamed = configured.includes(group.name) || stored.some(({ name }) => name === group.name);
    const name = isNamed ? group.name : stored.find(({ title }) => title === group.name)?.name;
    if (name === undefined) omissions.push({ where: group.where, why });
    return name === undefined ? [] : [{ ...group, name }];
  });
}

export async function importServer(
  { store, servers }: Destination,
  gnus: GnusServer,
  config: ServerConfig,
  groups: PlannedGroup[],
  omissions: Omission[],
): Promise<void> {
  const server = servers?.find(config.name);
  const dead = METHODS.get(backendOf(gnus))?.ownNames ? [] : await importDead(store, gnus, config);
  await store.importing(async () => {
    for (const group of [...groups, ...dead]) {
      const take = (): Promise<void> =>
        importGroup(store, config, group, (why) => void omissions.push({ where: group.where, why }));
      await (server ? server.betweenSyncs(`${config.name}:${group.name}`, take) : take());
      await store.turn();
    }
  });
}

/**
 * A news server may have a hundred thousand zombie and killed groups. A newsgroup is killed here anyway, so most need
 * no record at all. Gives those that do: the ones that would be subscribed, or that an import has set before.
 */
async function importDead(store: Store, gnus: GnusServer, config: ServerConfig): Promise<PlannedGroup[]> {
  const patterns = optionOf(config, "subscribe") as string[] | undefined;
  const wouldSubscribe = patterns ? compileWildmat(patterns) : (): boolean => true;
  const needRecords: PlannedGroup[] = [];
  const take = (name: string, level: number): void => {
    const [fullName, where] = [`${config.name}:${name}`, gnusName(gnus, name)];
    const row = groupByName(store, fullName);
    if (wouldSubscribe(name) || (row?.levelChosen && recall(store, memoryKey(fullName, where))))
      return void needRecords.push({ where, name, level });
    if (row?.levelChosen || (row?.level ?? Level.killed) === level) return;
    if (row) updateGroup(store, row.id, { level });
    else insertGroup(store, { server: config.name, name, level, listed: 0 });
    logChange(store, { type: "group", group: fullName });
  };
  for (const [names, level] of [
    [gnus.zombies, Level.zombie],
    [gnus.killed, Level.killed],
  ] as const) {
    for (const slice of slicesOf(names, 500)) {
      store.write(() => slice.forEach((name) => take(name, level)));
      await store.turn();
    }
  }
  return needRecords;
}
