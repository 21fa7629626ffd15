import { markColumns, marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById, updateArticle } from "../store/articles.ts";
import type { Ledger, Notice } from "../store/ledger.ts";
import { originsOf } from "../store/links.ts";

export interface MarkChange {
  add: string[];
  remove: string[];
}

function marksNotice({ add, remove }: MarkChange): Notice {
  return { type: "marks", ...(add.length > 0 && { add }), ...(remove.length > 0 && { remove }) };
}

/** Changes the marks of this one row, which must be freshly read. Says whether that made a difference. */
export function setMarks(ledger: Ledger, row: ArticleRow, change: MarkChange): boolean {
  const { groupId, number } = row;
  const before = marksOf(row);
  const added = change.add.filter((mark) => !before.includes(mark));
  const removed = change.remove.filter((mark) => before.includes(mark));
  if (added.length + removed.length === 0) return false;

  const columns = markColumns([...before.filter((mark) => !removed.includes(mark)), ...added]);
  const moves = columns.shelf !== row.shelf;
  // Writing the shelf rewrites six indexes, even with the value that it had.
  updateArticle(ledger.store, row.id, moves ? columns : { marks: columns.marks });
  if (moves) ledger.touchThread(row.thread);
  for (const mark of added) ledger.setMark(groupId, mark, [number, number], true);
  for (const mark of removed) ledger.setMark(groupId, mark, [number, number], false);
  ledger.count(groupId, 0, Number(removed.includes("read")) - Number(added.includes("read")));
  ledger.announce(groupId, marksNotice(change), [number]);
  return true;
}

/** An article of a virtual group has every mark that one of its origins has. */
export function reflectMarks(ledger: Ledger, mirrorId: number): void {
  const mirror = articleById(ledger.store, mirrorId);
  if (!mirror) return;
  const [before, after] = [marksOf(mirror), new Set(originsOf(ledger.store, mirrorId).flatMap(marksOf))];
  setMarks(ledger, mirror, {
    add: [...after].filter((mark) => !before.includes(mark)),
    remove: before.filter((mark) => !after.has(mark)),
  });
}
