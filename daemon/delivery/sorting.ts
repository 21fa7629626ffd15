import { SourceError } from "../../backends/source-error.ts";
import { excerpt, messageOf } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import type { Destination } from "../../formats/split/place.ts";
import { BOGUS } from "../../formats/split/split.ts";
import { saveSettings } from "../groups/groups.ts";
import { groupParameters } from "../groups/parameters.ts";
import { ensureGroup } from "../mail/desk.ts";
import type { Parts } from "../parts.ts";
import { groupByName } from "../store/groups.ts";
import type { Server } from "../sync/server.ts";
import type { Sorted, Unsorted } from "./sorter.ts";

export type DeliveryParts = Pick<Parts, "store" | "servers" | "scheduler" | "offload" | "transfers" | "marks">;

type Sorter = typeof import("./sorter.ts");
const SORTER = new URL("./sorter.js", import.meta.url);
const JUNK_DAYS = 7;

/** Asks a server's split where these messages go. It changes nothing. */
export async function sort(
  { store, offload }: DeliveryParts,
  { config }: Server,
  messages: Unsorted[],
  lane?: "urgent",
): Promise<{ sorted: Sorted[]; problems: string[] }> {
  const order = { database: store.file, server: config.name, split: config.mail?.split ?? null };
  const { sorted, problems } = await offload<Sorter>(SORTER, lane)("sortMail", order, messages);
  return { sorted, problems: [...new Set([...problems, ...sorted.flatMap(({ failure }) => failure ?? [])])] };
}

/** For a message that the split has no usable group for. */
export function bogus({ failure }: Sorted): Destination {
  return { group: BOGUS, junk: false, why: [failure ?? "no rule names a group that can be used"] };
}

/**
 * Gives a function that makes the groups among some destinations, and keeps those that the store has taken.
 * A refused name is tried once, and added to `problems`.
 */
export function groupMaker(
  parts: DeliveryParts,
  server: Server,
  problems: Set<string>,
): (destinations: Destination[]) => Promise<Destination[]> {
  const names = new Map<string, string | null>();
  return async (destinations) => {
    const usable = new Map<string, Destination>();
    for (const destination of destinations) {
      const { group, junk } = destination;
      const key = `${junk} ${group}`;
      if (!names.has(key)) names.set(key, await makeGroup(parts, server, destination, problems));
      const name = names.get(key);
      if (name) usable.set(name, { ...destination, group: name });
    }
    return [...usable.values()];
  };
}

async function makeGroup(
  parts: DeliveryParts,
  server: Server,
  { group, junk }: Destination,
  problems: Set<string>,
): Promise<string | null> {
  const { store } = parts;
  if (server.listedAt === undefined) await server.list();
  const has = (name: string): boolean => groupByName(store, `${server.config.name}:${name}`)?.listed === 1;
  // IMAP knows its inbox in any case (RFC 3501, section 5.1).
  const name = /^inbox$/i.test(group) && !has(group) && has("INBOX") ? "INBOX" : group;
  try {
    if (!/^[^\p{Cc}\p{Cs}]+$/u.test(name) || name.length > limits.nameChars) throw new Error("that cannot be a name");
    const made = await ensureGroup(parts, server, name);
    if (junk && groupParameters(store, made)["expiry-wait"] === undefined)
      saveSettings(store, made, { parameters: { "expiry-wait": JUNK_DAYS } });
    return name;
  } catch (error) {
    const isPassing = error instanceof SourceError && (error.wholeServer || error.fault === "offline");
    if (isPassing || server.outage || server.signal.aborted) throw error;
    if (problems.size < limits.deliveryProblems)
      problems.add(`Mail cannot go to the group ${excerpt(group)}: ${messageOf(error)}`);
    return null;
  }
}
