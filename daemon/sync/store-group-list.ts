import type { GroupInfo } from "../../backends/backend.ts";
import { logChange } from "../store/changes.ts";
import * as groups from "../store/groups.ts";
import { Level, type GroupRow } from "../store/groups.ts";
import { recordListed, wasListed } from "../store/servers.ts";
import { slicesOf } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import { followRenaming } from "./renaming.ts";

const GROUPS_IN_SLICE = 500;
const UNTRIED = { stopped: 0, notBefore: null, triedAt: null, failures: 0 };

interface Lister {
  name: string;
  virtual: boolean;
}

/** Brings the stored groups of a server in line with those that it names. */
export async function storeGroupList(
  store: Store,
  server: Lister,
  list: GroupInfo[],
  signal: AbortSignal,
): Promise<void> {
  followRenaming(store, server.name, list);
  // As in Gnus, groups that were always there are killed, and those that come later are zombies, for the user to look at.
  const unwanted = wasListed(store, server.name) ? Level.zombie : Level.killed;
  const names = new Set<string>();
  const slice = async (work: () => void): Promise<void> => {
    await store.turn();
    signal.throwIfAborted();
    store.write(work);
  };

  for (const infos of slicesOf(list, GROUPS_IN_SLICE)) {
    await slice(() => {
      for (const info of infos) {
        names.add(info.name);
        storeGroup(store, server, info, unwanted);
      }
    });
  }
  for (let after: string | undefined = ""; after !== undefined;) {
    const page = groups.listedNames(store, server.name, after, 10 * GROUPS_IN_SLICE);
    await slice(() =>
      page.filter((name) => !names.has(name)).forEach((name) => unlist(store, `${server.name}:${name}`)),
    );
    after = page.length < 10 * GROUPS_IN_SLICE ? undefined : page.at(-1);
  }
  recordListed(store, server.name);
}

function storeGroup(store: Store, server: Lister, info: GroupInfo, unwanted: number): void {
  const fullName = `${server.name}:${info.name}`;
  const row = groups.groupByName(store, fullName);
  const told = {
    listed: 1,
    deleted: row?.definition ? row.deleted : 0,
    virtual: Number(server.virtual),
    role: info.role ?? null,
    title: info.title ?? row?.title ?? null,
    description: info.description ?? row?.description ?? null,
    source: info.source ?? row?.source ?? null,
    level: levelFor(row, info.subscribe ?? true, unwanted),
  };
  const estimate = info.estimate ?? null;
  const differs = !row || Object.entries(told).some(([column, value]) => row[column as keyof typeof told] !== value);

  if (!row) groups.insertGroup(store, { server: server.name, name: info.name, estimate, ...told });
  else if (differs || row.estimate !== estimate) groups.updateGroup(store, row.id, { estimate, ...told });
  if (row && row.source !== told.source) groups.updateGroup(store, row.id, UNTRIED);
  if (differs && told.level < Level.killed) logChange(store, { type: "group", group: fullName });
}

function levelFor(row: GroupRow | undefined, subscribe: boolean, unwanted: number): number {
  if (row?.levelChosen) return row.level;
  if (subscribe) return Level.default;
  return row ? Math.max(row.level, Level.unsubscribed) : unwanted;
}

/** A group that its server no longer names is kept if there is anything in it to lose. */
function unlist(store: Store, fullName: string): void {
  const row = groups.groupByName(store, fullName);
  if (!row) return;
  const untouched = row.high === 0 && !row.levelChosen && row.topic === null && row.parameters === "{}";
  if (untouched && row.definition === null) groups.deleteGroup(store, row.id);
  else groups.updateGroup(store, row.id, { listed: 0 });
  if (row.level < Level.killed) logChange(store, { type: "group", group: fullName });
}
