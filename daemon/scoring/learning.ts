import type { Lesson } from "../../formats/score/adapt.ts";
import { givenMark } from "../marks/names.ts";
import { marksOf, overviewOfRow, type ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { groupById } from "../store/groups.ts";
import { lessonOf, pendingLessons, recordLearnt, setLesson } from "../store/lessons.ts";
import type { Store } from "../store/store.ts";
import { scoringParameters, type Rules } from "./rules.ts";

const LESSONS_AT_ONCE = 2000;
/** An article teaches one lesson, as it has one mark in Gnus: the first of these that fits. */
const BY_MARK: Record<string, Lesson> = { killed: "killed", tick: "ticked", dormant: "dormant", expire: "expirable" };

/** The parameter holds at once. What score files say is known only from the last survey. */
export function learns(store: Store, groupId: number): boolean {
  const group = groupById(store, groupId);
  return group !== undefined && Boolean(scoringParameters(store, group).adaptive ?? group.adaptive);
}

/** Notes what the user's latest change of an article's marks teaches, if its group learns. */
export function noteLesson(store: Store, articleId: number, readAs: "read" | "caught-up" | undefined): void {
  const row = articleById(store, articleId);
  if (row) setLesson(store, row, lessonFor(row, readAs, lessonOf(store, articleId)));
}

function lessonFor(row: ArticleRow, readAs: Lesson | undefined, before: Lesson | null): Lesson | null {
  const marks = marksOf(row);
  const byUser = (mark: string): boolean => marks.includes(mark) && !marks.includes(givenMark(mark));
  const marked = Object.entries(BY_MARK).find(([mark]) => byUser(mark))?.[1];
  if (marked || !byUser("read")) return marked ?? null;
  // What the rules had put aside was not the user's choice, and learning from it would feed on itself.
  if (readAs === "caught-up" && (row.low || row.hidden)) return null;
  return readAs ?? (before === "caught-up" ? before : "read");
}

/** Writes one group's waiting lessons to its ADAPT file. Says whether there were any. */
export async function learnSome(store: Store, rules: Rules): Promise<boolean> {
  const pending = pendingLessons(store, LESSONS_AT_ONCE);
  const group = groupById(store, pending[0]?.groupId ?? 0);
  const lessons = pending.flatMap(({ articleId, lesson, learnt }) => {
    const row = articleById(store, articleId);
    const step = (which: Lesson | null, sign: 1 | -1): Parameters<typeof rules.edit<"adapt">>[3] =>
      row && which ? [{ overview: overviewOfRow(row), lesson: which, sign }] : [];
    return [...step(learnt, -1), ...step(lesson, 1)];
  });
  if (group) {
    const { changed, problems } = await rules.edit("adapt", rules.edition, rules.scored(group), lessons);
    rules.note({ problems });
    if (changed) rules.outdate();
  }
  store.write(() => pending.forEach((each) => recordLearnt(store, each)));
  return pending.length > 0;
}
