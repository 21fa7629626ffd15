import { applySplices, setItems, type Splice } from "../lisp/splice.ts";
import { findAtoms, type Layout, listAt, readLayout, removeLists } from "./edit-layout.ts";
import { ruleIds, setAtom } from "./edit.ts";
import { parseScoreFile } from "./parse.ts";
import type { Rule } from "./rules.ts";

export interface Upkeep {
  today: number;
  /** The `ruleIds` of the entries that have matched. */
  matched: ReadonlySet<string>;
  /** Null keeps unused entries for good. */
  expiryDays: number | null;
  decay: boolean;
}

const DAY_MS = 86_400_000;
const FIRST_DAY_OF_1970 = 719_163;
const LEAST_DECAY = 3;
const DECAY_SHARE = 0.05;

/** The day in the local time zone, counted as Gnus does: 1 January of the year 1 is day 1. */
export function dayNumber(ms: number): number {
  return FIRST_DAY_OF_1970 + Math.floor((ms - new Date(ms).getTimezoneOffset() * 60_000) / DAY_MS);
}

/** Renews, expires and decays a score file's temporary entries. */
export function keepUp(text: string, { today, matched, expiryDays, decay }: Upkeep): string {
  const { rules, readOnly } = parseScoreFile("", text);
  if (readOnly || rules.length === 0) return text;
  const layout = readLayout(text);
  const decayedOn = decay ? lastDecay(layout) : undefined;
  const ids = ruleIds(rules);
  const expired: Rule[] = [];
  const changes: Splice[] = [];
  let kept = 0;
  for (const [index, rule] of rules.entries()) {
    if (rule.day === null) continue;
    const day = matched.has(ids[index] ?? "") ? today : rule.day;
    if (expiryDays !== null && day < today - expiryDays) {
      expired.push(rule);
      continue;
    }
    kept++;
    const score = decayed(rule.score, today - (decayedOn ?? today));
    const items = [undefined, ifChanged(rule.score, score), ifChanged(rule.day, day)];
    if (score !== rule.score || day !== rule.day) changes.push(...setItems(listAt(layout, rule).list, items));
  }
  const result = applySplices(text, changes.concat(removeLists(layout, expired)));
  // A day that was left behind would take all the decay since then out of the next temporary entry.
  const decayDay = kept > 0 ? today : undefined;
  return decay && decayDay !== decayedOn ? setAtom(result, "decay", decayDay ?? null) : result;
}

function ifChanged(before: number, after: number): string | undefined {
  return after === before ? undefined : String(after);
}

function lastDecay(layout: Layout): number | undefined {
  const day = findAtoms(layout, "decay")[0]?.items[1];
  return day?.type === "number" && Number.isSafeInteger(day.value) ? day.value : undefined;
}

function decayed(score: number, days: number): number {
  let left = score;
  for (let day = 0; day < days && left !== 0; day++) {
    const size = Math.abs(left);
    left = Math.floor(Math.sign(left) * Math.max(0, size - Math.max(LEAST_DECAY, size * DECAY_SHARE)));
  }
  return left;
}
