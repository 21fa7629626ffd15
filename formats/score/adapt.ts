import type { Form } from "../lisp/datum.ts";
import { applySplices, setItems } from "../lisp/splice.ts";
import type { Overview } from "../overview.ts";
import { amountsFor, headerTeachings, type Lesson, type Teaching, wordTeachings } from "./adapt-lessons.ts";
import { listAt, readLayout, removeLists, withEntries } from "./edit-layout.ts";
import { fingerprint, printEntry } from "./edit-rule.ts";
import { parseScoreFile } from "./parse.ts";
import { KEYS, type Rule, type Test } from "./rules.ts";

export type { Lesson };

export interface Taught {
  overview: Overview;
  lesson: Lesson;
  /** -1 takes the lesson back. */
  sign: 1 | -1;
}

export interface Learning {
  /** Learn whole headers. */
  lines: boolean;
  /** Learn the words of subjects. */
  words: boolean;
  /** What follows an `adapt` atom. */
  rules: Form[] | null;
  today: number;
}

/** An entry that lessons have touched. Its score is null when it is not to be in the file. */
interface Entry {
  test: Test;
  written: Rule | undefined;
  score: number | null;
  day: number;
}

/** Adds lessons to the temporary entries of an ADAPT file. Throws if the file does not parse. */
export function learn(text: string, lessons: readonly Taught[], options: Learning): string {
  const { rules, readOnly } = parseScoreFile("", text);
  const entries = readOnly ? [] : tally(rules, lessons, options);
  if (entries.length === 0) return text;
  let result = rewrite(text, entries);
  for (const key of KEYS) {
    const added = entries.flatMap(({ test, written, score, day }) =>
      test.key === key && !written && score !== null ? [printEntry({ ...test, score, day })] : [],
    );
    if (added.length > 0) result = withEntries(readLayout(result), key, added);
  }
  return result;
}

function tally(rules: Rule[], lessons: readonly Taught[], options: Learning): Entry[] {
  const temporary = rules.filter((rule) => rule.day !== null);
  const firstByTest = new Map(temporary.toReversed().map((rule) => [fingerprint(rule.condition), rule]));
  const entries = new Map<string, Entry>();
  for (const { overview, lesson, sign } of lessons) {
    for (const { test, amount } of teachings(overview, lesson, options)) {
      const id = fingerprint(test);
      const written = firstByTest.get(id);
      const entry = entries.get(id) ?? {
        test,
        written,
        score: written?.score ?? null,
        day: written?.day ?? options.today,
      };
      // Taking back what has expired since must not teach the opposite.
      if (sign < 0 && entry.score === null) continue;
      const score = (entry.score ?? 0) + sign * amount;
      if (sign > 0) entries.set(id, { ...entry, score, day: options.today });
      else entries.set(id, { ...entry, score: score === 0 ? null : score });
    }
  }
  return [...entries.values()].filter(({ written, score }) => written !== undefined || score !== null);
}

function teachings(overview: Overview, lesson: Lesson, { lines, words, rules }: Learning): Teaching[] {
  const ofHeaders = lines ? headerTeachings(overview, amountsFor(lesson, rules)) : [];
  return ofHeaders.concat(words ? wordTeachings(overview, lesson) : []).filter(({ amount }) => amount !== 0);
}

/** Changes and removes the entries that the file already has. */
function rewrite(text: string, entries: Entry[]): string {
  if (!entries.some(({ written }) => written)) return text;
  const layout = readLayout(text);
  const gone = entries.flatMap(({ written, score }) => (written && score === null ? [written] : []));
  const changes = entries.flatMap(({ written, score, day }) =>
    written && score !== null ? setItems(listAt(layout, written).list, [undefined, String(score), String(day)]) : [],
  );
  return applySplices(text, changes.concat(removeLists(layout, gone)));
}
