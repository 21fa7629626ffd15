import type { Lineage } from "./lineage.ts";
import type { Probe } from "./probes.ts";
import type { Candidate } from "./scorer-types.ts";

/**
 * Hands hits on to replies, once each. A `followup` hit reaches the articles that cite the one that has it.
 * A `thread` hit reaches all that is below it, however little their References say.
 */
export function inheritHits(candidates: readonly Candidate[], lineage: Lineage, hits: Probe[][]): void {
  const followed = new Map<string, Probe[]>();
  const place = (thread: number, messageId: string): string => `${thread} ${messageId}`;
  const threads = new Set<number>();
  for (const [index, { thread, overview }] of candidates.entries()) {
    const own = hits[index]?.filter((probe) => probe.key === "followup") ?? [];
    if (own.length === 0) continue;
    followed.set(place(thread, overview.messageId), own);
    threads.add(thread);
  }
  for (const index of lineage.order) {
    const [candidate, own = []] = [candidates[index], hits[index]];
    if (!candidate) continue;
    const cited = threads.has(candidate.thread) ? candidate.overview.references : [];
    const inherited = new Set([
      ...own.filter(isHandedOn),
      ...cited.flatMap((messageId) => followed.get(place(candidate.thread, messageId)) ?? []),
      ...(hits[lineage.nearest[index] ?? -1] ?? []).filter((probe) => probe.key === "thread"),
    ]);
    if (inherited.size > 0) hits[index] = [...own.filter((probe) => !isHandedOn(probe)), ...inherited];
  }
}

export function isHandedOn(probe: Probe): boolean {
  return probe.key === "followup" || probe.key === "thread";
}
