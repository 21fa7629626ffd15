import type { Writer } from "../../backends/backend.ts";
import { SourceError } from "../../backends/source-error.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import { groupByName, type GroupRow } from "../store/groups.ts";
import type { Server } from "../sync/server.ts";

export type MailParts = Pick<Parts, "store" | "servers">;

/** A group that is ours alone for the moment: no sync and no other write runs on it. */
export interface Desk {
  group: GroupRow;
  writer: Writer;
  signal: AbortSignal;
  /** Brings the stored group up to date with its source. Throws if that fails. */
  sync: () => Promise<unknown>;
}

export function writerOf(server: Server): Writer {
  const { writer } = server.backend;
  if (!writer)
    throw new Refusal(
      "conflict",
      `The server "${server.config.name}" (${server.config.backend}) cannot be written to.`,
    );
  return writer;
}

export function atDesk<Result>(
  { servers }: MailParts,
  group: GroupRow,
  work: (desk: Desk) => Promise<Result>,
): Promise<Result> {
  const server = servers.require(group.server);
  const writer = writerOf(server);
  const sync = (): Promise<unknown> => server.syncInTurn(group);
  return server.betweenSyncs(group.fullName, () => work({ group, writer, signal: server.signal, sync }));
}

/** The server's group of that name, which is made if there is none. */
export async function ensureGroup({ store }: MailParts, server: Server, name: string): Promise<GroupRow> {
  const fullName = `${server.config.name}:${name}`;
  const known = groupByName(store, fullName);
  if (known?.listed && !known.deleted) return known;
  await server.betweenSyncs(fullName, () => writerOf(server).createGroup(name, server.signal));
  const [failure] = (await server.list()).errors;
  const made = groupByName(store, fullName);
  if (made?.listed) return made;
  throw new SourceError(
    "refused",
    failure?.message ?? `"${server.config.name}" made the group "${name}" under another name.`,
  );
}
