import type { Lesson } from "../../formats/score/adapt.ts";
import type { ArticleRow } from "./article-row.ts";
import type { Store } from "./store.ts";

/** What an article's marks teach, and what of that is in the ADAPT file already. */
export interface LessonRow {
  articleId: number;
  groupId: number;
  lesson: Lesson | null;
  learnt: Lesson | null;
}

export function lessonOf(store: Store, articleId: number): Lesson | null {
  return store.column<Lesson | null>("SELECT lesson FROM lessons WHERE articleId = ?", articleId)[0] ?? null;
}

export function setLesson(store: Store, { id, groupId }: ArticleRow, lesson: Lesson | null): void {
  const sql = "INSERT INTO lessons VALUES (?, ?, ?, NULL) ON CONFLICT DO UPDATE SET lesson = excluded.lesson";
  store.run(sql, id, groupId, lesson);
  store.emitOnCommit("lessons");
}

/** Lessons of one group that are still to be learnt or unlearnt. */
export function pendingLessons(store: Store, limit: number): LessonRow[] {
  const sql = "SELECT * FROM lessons INDEXED BY lessonsPending WHERE lesson IS NOT learnt ORDER BY groupId LIMIT ?";
  const rows = store.all<LessonRow>(sql, limit);
  return rows.filter(({ groupId }) => groupId === rows[0]?.groupId);
}

export function recordLearnt(store: Store, { articleId, lesson }: LessonRow): void {
  store.run("UPDATE lessons SET learnt = ? WHERE articleId = ?", lesson, articleId);
}
