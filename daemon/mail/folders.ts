import { removeGroup, requireGroup } from "../groups/groups.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import { groupByName, type GroupRow } from "../store/groups.ts";
import { expectRenaming } from "../sync/renaming.ts";
import type { Server } from "../sync/server.ts";
import { atDesk, ensureGroup } from "./desk.ts";

// Making, renaming and deleting groups in a store.

export async function createGroup(parts: Parts, serverName: string, name: string): Promise<GroupRow> {
  const server = parts.servers.require(serverName);
  await server.list();
  if (groupByName(parts.store, `${serverName}:${name}`)?.listed)
    throw new Refusal("conflict", `There is already a group "${serverName}:${name}".`);
  const group = await ensureGroup(parts, server, name);
  parts.scheduler.replan([server]);
  return group;
}

/** The group keeps its numbers, marks and settings. */
export async function renameGroup(parts: Parts, group: GroupRow, name: string): Promise<GroupRow> {
  const { store, servers, scheduler } = parts;
  const [server, fullName] = [servers.require(group.server), `${group.server}:${name}`];
  // A name that the source has and we have yet to hear of would be taken for the result.
  await server.list();
  if (groupByName(store, fullName))
    throw new Refusal("conflict", `There is already a group "${fullName}", or a removed one that was not purged.`);
  await atDesk(parts, group, async ({ writer, signal, sync }) => {
    await sync();
    await server.betweenListings(async () => {
      expectRenaming(store, group.server, group.name, name);
      await writer.renameGroup(group.name, name, signal);
    });
    await server.list();
  });
  scheduler.inBackground(scheduler.refreshVirtual());
  return requireGroup(store, fullName);
}

/** Deletes a group from its store. One that holds articles goes only by `force`. */
export async function deleteFromSource(parts: Parts, group: GroupRow, force: boolean): Promise<void> {
  const { store, servers } = parts;
  await atDesk(parts, group, async ({ writer, signal, sync }) => {
    await sync();
    const { total } = requireGroup(store, group.fullName);
    if (total > 0 && !force)
      throw new Refusal(
        "conflict",
        `"${group.fullName}" still holds ${total === 1 ? "an article" : `${total} articles`}. Move them, or use force to destroy them.`,
      );
    if (!force) await requireBare(servers.require(group.server), group);
    await writer.deleteGroup(group.name, signal);
  });
  await removeGroup(parts, { ...group, listed: 0 }, true);
  await servers.require(group.server).list();
}

/** A store can hold messages that are no articles here: those that were forgotten, or cannot be read. */
async function requireBare({ backend, signal }: Server, { name, fullName }: GroupRow): Promise<void> {
  for await (const { articles = [], problems = [] } of backend.changes(name, null, signal)) {
    if (articles.length + problems.length === 0) continue;
    const cause = problems[0] ?? "It was forgotten here, or has just arrived";
    throw new Refusal(
      "conflict",
      `"${fullName}" still holds mail that is not listed. ${cause}. Use force to destroy it.`,
    );
  }
}
