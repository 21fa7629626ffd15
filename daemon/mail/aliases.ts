// Two servers may name one store, and one folder may be a link to another.
import { Refusal } from "../refusal.ts";
import { aliveGroups, type GroupRow } from "../store/groups.ts";
import type { MailParts } from "./desk.ts";

async function placeOf({ servers }: MailParts, group: GroupRow): Promise<string | undefined> {
  const server = servers.find(group.server);
  return server?.writable ? server.backend.writer?.placeOf?.(group.name, server.signal) : undefined;
}

export async function requireApart(parts: MailParts, from: GroupRow, to: GroupRow): Promise<void> {
  const [one, other] = [await placeOf(parts, from), await placeOf(parts, to)];
  if (one !== undefined && one === other)
    throw new Refusal(
      "conflict",
      `"${from.fullName}" and "${to.fullName}" are one folder under two names, so nothing was moved. What you delete in one goes from both.`,
    );
}

/** Gives a function that finds the other groups which are a group's folder too. The stores are asked only once. */
export function aliasFinder(parts: MailParts): (group: GroupRow) => Promise<GroupRow[]> {
  let placed: Promise<{ group: GroupRow; place: string | undefined }[]> | undefined;
  const placeAll = () =>
    Promise.all(
      aliveGroups(parts.store)
        .filter(({ total }) => total > 0)
        // A store that is away must not hold up work on the others.
        .map(async (group) => ({ group, place: await placeOf(parts, group).catch(() => undefined) })),
    );
  return async ({ id }) => {
    const all = await (placed ??= placeAll());
    const own = all.find(({ group }) => group.id === id)?.place;
    return all.flatMap(({ group, place }) => (own !== undefined && place === own && group.id !== id ? group : []));
  };
}
