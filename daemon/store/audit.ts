import { contains, type Span } from "../../formats/ranges.ts";
import { isUnread, marksOf, shelfOf, type ArticleRow } from "./article-row.ts";
import { updateArticle } from "./articles.ts";
import { updateGroup, type GroupRow } from "./groups.ts";
import { setSpans } from "./mark-spans.ts";
import type { Store } from "./store.ts";
import { summariseThread } from "./threads.ts";

// Checks of the whole database. They read all of it, so they are not for the daemon's main thread.

export interface Contents {
  groups: number;
  articles: number;
  drafts: number;
}

/** Something stored that does not agree with the articles' rows, from which it follows. */
export interface Discrepancy {
  what: string;
  mend(): void;
}

type Row = Pick<ArticleRow, "id" | "number" | "marks" | "low" | "hidden" | "shelf">;
type Counted = Pick<GroupRow, "id" | "fullName" | "total" | "unread">;

/** Without the groups that are only listed. */
export function contentsOf(store: Store): Contents {
  const count = (rows: string): number => store.column<number>(`SELECT count(*) FROM ${rows}`)[0] ?? 0;
  return {
    groups: count("groups WHERE level <= 7 AND NOT deleted"),
    articles: count("articles"),
    drafts: count("drafts"),
  };
}

/** SQLite's first finding, if it has one. */
export function damageIn(store: Store): string | undefined {
  const [finding = "ok"] = store.column<string>("PRAGMA integrity_check(1)");
  return finding === "ok" ? undefined : finding.replace(/^\*.*\n/, "");
}

export function* discrepanciesIn(store: Store): Generator<Discrepancy> {
  const sql = `SELECT id, fullName, total, unread FROM groups
    WHERE total OR unread OR EXISTS (SELECT 1 FROM articles WHERE groupId = groups.id)`;
  for (const group of store.all<Counted>(sql)) yield* discrepanciesOf(store, group);
  const threads = store.column<number>(
    `SELECT thread FROM (SELECT thread, count(*) AS members FROM articles GROUP BY thread)
       LEFT JOIN threads ON id = thread WHERE total IS NOT members
     UNION ALL SELECT id FROM threads WHERE NOT EXISTS (SELECT 1 FROM articles WHERE thread = threads.id)`,
  );
  const mend = (): void => threads.forEach((thread) => summariseThread(store, thread));
  if (threads.length > 0) yield { what: `Threads whose size is not that of their articles: ${threads.length}.`, mend };
}

export function recount(store: Store): void {
  for (const discrepancy of discrepanciesIn(store)) discrepancy.mend();
}

function* discrepanciesOf(store: Store, group: Counted): Generator<Discrepancy> {
  const ranges = rangesOf(store, group.id);
  const mends: (() => void)[] = [];
  let [total, unread] = [0, 0];
  const sql = "SELECT id, number, marks, low, hidden, shelf FROM articles WHERE groupId = ?";
  for (const row of store.each<Row>(sql, group.id)) {
    const { id, number } = row;
    const marks = marksOf(row);
    [total, unread] = [total + 1, unread + Number(isUnread(row))];
    if (row.shelf !== shelfOf(row)) mends.push(() => updateArticle(store, id, { shelf: shelfOf(row) }));
    for (const mark of new Set([...marks, ...ranges.keys()])) {
      const isMarked = marks.includes(mark);
      if (contains(ranges.get(mark) ?? [], number) !== isMarked)
        mends.push(() => setSpans(store, group.id, mark, [[number, number]], isMarked));
    }
  }
  if (total !== group.total || unread !== group.unread) {
    const what = `${group.fullName} counts ${group.unread} unread of ${group.total}, but holds ${unread} of ${total}.`;
    yield { what, mend: () => updateGroup(store, group.id, { total, unread }) };
  }
  if (mends.length > 0) {
    const what = `${group.fullName} has ranges or lists that do not agree with its articles' marks.`;
    yield { what, mend: () => mends.forEach((mend) => mend()) };
  }
}

function rangesOf(store: Store, groupId: number): Map<string, Span[]> {
  const ranges = new Map<string, Span[]>();
  const sql = "SELECT mark, low, high FROM markSpans WHERE groupId = ? ORDER BY mark, low";
  for (const { mark, low, high } of store.each<{ mark: string; low: number; high: number }>(sql, groupId)) {
    if (!ranges.get(mark)?.push([low, high])) ranges.set(mark, [[low, high]]);
  }
  return ranges;
}
