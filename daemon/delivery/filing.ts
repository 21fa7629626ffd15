import pLimit from "p-limit";
import { limits } from "../../formats/limits.ts";
import { DAY } from "../clock.ts";
import { deposit, type Parcel } from "../mail/deposit.ts";
import {
  forgetDelivered,
  recordDelivered,
  routingOf,
  saveRouting,
  wasDelivered,
  type Routing,
} from "../store/incoming.ts";
import type { Server } from "../sync/server.ts";
import type { Sorted } from "./sorter.ts";
import { bogus, groupMaker, sort, type DeliveryParts } from "./sorting.ts";
import type { Letter } from "./sources/round.ts";

const DUPLICATE = "label:duplicate";
/** So that one group is read back while another is written. */
const GROUPS_AT_ONCE = 4;

interface Routed extends Routing {
  receipt: string;
  raw: Uint8Array;
  digest: string;
  fingerprint: number;
}

/**
 * Splits letters and stores each in its groups, exactly once however often it is brought under the same `prefix`.
 * What is wrong with the split is added to `problems`, and holds nothing up.
 */
export async function fileLetters(
  parts: DeliveryParts,
  server: Server,
  prefix: string,
  letters: Letter[],
  problems: Set<string>,
): Promise<void> {
  const { store, servers } = parts;
  const routed = await route(parts, server, prefix, letters, problems);
  store.write(() => routed.forEach(({ receipt, groups, marks }) => saveRouting(store, receipt, { groups, marks })));

  const parcels = new Map<string, Parcel[]>();
  for (const { receipt, raw, groups, marks, digest, fingerprint } of routed) {
    for (const group of groups) {
      if (!parcels.has(group)) parcels.set(group, []);
      parcels.get(group)?.push({ receipt: `${receipt} ${group}`, raw, marks, identified: { digest, fingerprint } });
    }
  }
  // All must have ended before a failure is told, or the next try could overtake one.
  const limit = pLimit(GROUPS_AT_ONCE);
  const deposits = Array.from(parcels, ([group, each]) => limit(() => deposit(parts, server, group, each)));
  await Promise.allSettled(deposits);
  await Promise.all(deposits);

  // Only now, so that no message is dropped for a copy that never arrived.
  store.write(() => {
    forgetDelivered(store, servers.now() - limits.duplicateDays * DAY);
    for (const { digest } of routed) recordDelivered(store, server.config.name, digest, servers.now());
  });
}

async function route(
  parts: DeliveryParts,
  server: Server,
  prefix: string,
  letters: Letter[],
  problems: Set<string>,
): Promise<Routed[]> {
  const { store } = parts;
  const { name, mail } = server.config;
  const outcome = await sort(parts, server, letters);
  for (const problem of outcome.problems) problems.add(problem);
  const makeGroups = groupMaker(parts, server, problems);
  const seen = new Set<string>();

  async function decide({ group, marks }: Letter, sorted: Sorted): Promise<Routing> {
    const isDuplicate = sorted.hasId && (seen.has(sorted.digest) || wasDelivered(store, name, sorted.digest));
    if (isDuplicate && mail?.duplicates === "drop") return { groups: [], marks };
    const usable = await makeGroups(group === undefined ? sorted.destinations : [{ group, junk: false, why: [] }]);
    const destinations = usable.length > 0 ? usable : [bogus(sorted)];
    const added = [
      destinations[0]?.junk ? ["expire"] : [],
      isDuplicate && mail?.duplicates === "flag" ? [DUPLICATE] : [],
    ];
    return { groups: destinations.map((each) => each.group), marks: marks.concat(...added) };
  }

  const routed: Routed[] = [];
  for (const [index, sorted] of outcome.sorted.entries()) {
    const letter = letters[index];
    if (!letter) break;
    // With the digest in it, a receipt can never pass for that of another message that has taken the same place.
    const { digest, fingerprint } = sorted;
    const receipt = `${prefix}${letter.id} ${digest}`;
    const raw = letter.raw.length > 0 ? letter.raw : Buffer.from("\n");
    routed.push({
      receipt,
      raw,
      digest,
      fingerprint,
      ...(routingOf(store, receipt) ?? (await decide(letter, sorted))),
    });
    seen.add(digest);
  }
  return routed;
}
