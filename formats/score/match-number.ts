import { parseDate } from "../dates.ts";
import { addTo, type Probe } from "./probes.ts";

export type NumberMatcher = (value: number, hits: Probe[]) => void;

interface Comparison {
  probe: Probe;
  operator: string;
  bound: number;
}

const DAY_SECONDS = 86_400;

/** For lines and chars. */
export function compileSizeMatcher(probes: readonly Probe[]): NumberMatcher {
  return compileComparisons(probes.map((probe) => ({ probe, operator: probe.type, bound: Number(probe.match) })));
}

/** Compares times in whole seconds. `<` and `>` compare an article's age with a number of days. */
export function compileDateMatcher(probes: readonly Probe[], now: number): NumberMatcher {
  const comparisons = probes.map((probe): Comparison => {
    const { type, match } = probe;
    const operator = type === "at" ? "=" : type === "before" || type === ">" ? "<" : ">";
    const bound = typeof match === "number" ? now / 1000 - match * DAY_SECONDS : (parseDate(match) ?? 0) / 1000;
    return { probe, operator, bound: Math.floor(bound) };
  });
  const compare = compileComparisons(comparisons);
  return (time, hits) => compare(Math.floor(time / 1000), hits);
}

/** YYYYMMDDTHHMMSS in the local time zone, which is what Gnus shows to a date regexp. */
export function compactDate(time: number): string {
  const local = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace(/[-:]/g, "");
}

/** Adaptive scoring can leave thousands of equalities, so those are looked up. */
function compileComparisons(comparisons: Comparison[]): NumberMatcher {
  const equal = new Map<number, Probe[]>();
  for (const { probe, operator, bound } of comparisons) if (operator === "=") addTo(equal, bound, probe);
  const ordered = comparisons.filter(({ operator }) => operator !== "=");
  return (value, hits) => {
    for (const probe of equal.get(value) ?? []) hits.push(probe);
    for (const { probe, operator, bound } of ordered) {
      if (value === bound ? operator.endsWith("=") : value < bound === operator.startsWith("<")) hits.push(probe);
    }
  };
}
