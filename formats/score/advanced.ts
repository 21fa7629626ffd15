import { ancestorsAt, type Lineage } from "./lineage.ts";
import { addTo, type Probe } from "./probes.ts";
import type { Condition, Test } from "./rules.ts";

/** Returns a function that says, with a 1 or a 0 for each candidate, which of them meet a condition. */
export function conditionSolver(
  probes: ReadonlyMap<Test, Probe>,
  hits: readonly Probe[][],
  lineage: () => Lineage,
): (condition: Condition) => Uint8Array {
  const meeting = new Map<Probe | undefined, number[]>();
  for (const [index, found] of hits.entries())
    for (const probe of found) if (probe.advanced) addTo(meeting, probe, index);

  function solve(condition: Condition): Uint8Array {
    const met = new Uint8Array(hits.length);
    switch (condition.kind) {
      case "test":
        for (const index of meeting.get(probes.get(condition)) ?? []) met[index] = 1;
        break;
      case "and":
        met.fill(1);
        for (const part of condition.of) overwrite(met, solve(part), 0);
        break;
      case "or":
        for (const part of condition.of) overwrite(met, solve(part), 1);
        break;
      case "not":
        return solve(condition.of).map((value) => 1 - value);
      case "ancestor": {
        const above = solve(condition.of);
        const ancestors = ancestorsAt(lineage(), condition.steps);
        return met.map((_, index) => above[ancestors[index] ?? -1] ?? 0);
      }
    }
    return met;
  }
  return solve;
}

/** Copies to `target` the places where `source` has the value. */
function overwrite(target: Uint8Array, source: Uint8Array, value: number): void {
  for (let index = 0; index < source.length; index++) if (source[index] === value) target[index] = value;
}

export function looksAtAncestors(condition: Condition): boolean {
  if (condition.kind === "test") return false;
  return condition.kind === "ancestor" || [condition.of].flat().some(looksAtAncestors);
}
