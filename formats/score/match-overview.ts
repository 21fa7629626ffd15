import type { Overview } from "../overview.ts";
import { compactDate, compileDateMatcher, compileSizeMatcher } from "./match-number.ts";
import type { Complain } from "./match-regexp.ts";
import { compileTextMatcher } from "./match-text.ts";
import { addTo, type Probe } from "./probes.ts";
import type { Key } from "./rules.ts";

export type OverviewMatcher = (overview: Overview, hits: Probe[]) => void;

/** The extra headers that Gnus keeps for mail. An `extra` entry that names no header looks at them all. */
export const USUAL_EXTRAS = ["to", "cc", "newsgroups"];

const author = (overview: Overview): string => overview.from || "(nobody)";
const references = (overview: Overview): string => overview.references.join(" ");

const TEXTS: Partial<Record<Key, (overview: Overview) => string>> = {
  from: author,
  followup: author,
  subject: (overview) => overview.subject || "(none)",
  "message-id": (overview) => overview.messageId,
  references,
  thread: references,
  xref: (overview) => overview.extra.xref ?? "",
};

/** Finds the probes that an overview meets. Those on the head and the body are passed over. */
export function compileOverviewMatcher(probes: readonly Probe[], now: number, complain: Complain): OverviewMatcher {
  const byKey = new Map<Key, Probe[]>();
  for (const probe of probes) addTo(byKey, probe.key, probe);
  const matchers = [...byKey].flatMap(([key, ofKey]) => matchersFor(key, ofKey, now, complain));
  return (overview, hits) => {
    for (const match of matchers) match(overview, hits);
  };
}

function matchersFor(key: Key, probes: Probe[], now: number, complain: Complain): OverviewMatcher[] {
  if (key === "lines" || key === "chars") {
    const compare = compileSizeMatcher(probes);
    return [(overview, hits) => compare(overview[key], hits)];
  }
  if (key === "date") return dateMatchers(probes, now, complain);
  if (key === "extra") {
    const match = compileExtraMatcher(probes, complain);
    return [({ extra }, hits) => match((name) => (Object.hasOwn(extra, name) ? extra[name] : undefined), hits)];
  }
  const textOf = TEXTS[key];
  if (!textOf) return [];
  const match = compileTextMatcher(probes, true, complain);
  return [(overview, hits) => match(textOf(overview), hits)];
}

/** For Gnus, an article without a date was written at the start of 1970. */
function dateMatchers(probes: Probe[], now: number, complain: Complain): OverviewMatcher[] {
  const isRegexp = (probe: Probe): boolean => probe.type === "r" || probe.type === "R";
  const compare = compileDateMatcher(
    probes.filter((probe) => !isRegexp(probe)),
    now,
  );
  const matchers: OverviewMatcher[] = [({ date }, hits) => compare(date ?? 0, hits)];
  if (!probes.some(isRegexp)) return matchers;
  const match = compileTextMatcher(probes.filter(isRegexp), false, complain);
  return [...matchers, ({ date }, hits) => match(compactDate(date ?? 0), hits)];
}

/** Each probe is found once at most, and never in a header that is missing. */
export function compileExtraMatcher(
  probes: readonly Probe[],
  complain: Complain,
): (valueOf: (header: string) => string | undefined, hits: Probe[]) => void {
  const byHeader = new Map<string, Probe[]>();
  for (const probe of probes) {
    for (const name of probe.header === undefined ? USUAL_EXTRAS : [probe.header]) addTo(byHeader, name, probe);
  }
  const matchers = [...byHeader].map(([name, named]) => ({ name, match: compileTextMatcher(named, true, complain) }));
  return (valueOf, hits) => {
    const found: Probe[] = [];
    for (const { name, match } of matchers) {
      const value = valueOf(name);
      if (value !== undefined) match(value, found);
    }
    if (found.length > 0) for (const probe of new Set(found)) hits.push(probe);
  };
}
