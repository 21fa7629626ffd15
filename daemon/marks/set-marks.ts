import { isUnread, joinMarks, marksOf, shelfOf, type Standing } from "../store/article-row.ts";
import { articleById, updateArticle } from "../store/articles.ts";
import type { Ledger } from "../store/ledger.ts";
import { bestOrigin, originsOf, reflectOffline } from "../store/links.ts";
import { queueMarks } from "../store/outbox.ts";
import { requestScore, type ArticleState } from "../store/scores.ts";
import { labelKey } from "../store/sort-keys.ts";
import { isPrivateMark } from "./names.ts";

export interface MarkChange {
  add: string[];
  remove: string[];
}

/** Tells clients of a change, apart from its private marks. */
export function announceMarks(
  ledger: Ledger,
  groupId: number,
  change: MarkChange,
  span: readonly [number, number?],
): void {
  const [add = [], remove = []] = [change.add, change.remove].map((marks) =>
    marks.filter((mark) => !isPrivateMark(mark)),
  );
  if (add.length + remove.length === 0) return;
  ledger.announce(
    groupId,
    { type: "marks", ...(add.length > 0 && { add }), ...(remove.length > 0 && { remove }) },
    span,
  );
}

/** Writes new marks or a new standing, with the shelf and the count of unread articles that follow from them. */
function restate(ledger: Ledger, row: ArticleState, fields: Partial<ArticleState>): ArticleState {
  const after = { ...row, ...fields };
  after.shelf = shelfOf(after);
  // Writing the shelf or the score rewrites indexes, even with the value that it had.
  const [shelf, score] = (["shelf", "score"] as const).map((column) =>
    after[column] === row[column] ? undefined : after[column],
  );
  const [labelsBefore, labels] = [row, after].map((each) => labelKey(marksOf(each)));
  const relabelled = labels === labelsBefore ? undefined : labels;
  updateArticle(ledger.store, row.id, { ...fields, shelf, score, labelKey: relabelled });
  if ((shelf ?? score ?? relabelled) !== undefined) ledger.touchThread(row.thread);
  ledger.count(row.groupId, 0, Number(isUnread(after)) - Number(isUnread(row)));
  return after;
}

/** Gives the row as it is afterwards. */
export function setStanding(ledger: Ledger, row: ArticleState, standing: Standing): ArticleState {
  ledger.announce(row.groupId, { type: "scores" }, [row.number]);
  return restate(ledger, row, standing);
}

/** Changes the marks of this one row, which must be freshly read. Says whether that made a difference. */
export function setMarks(ledger: Ledger, row: ArticleState, change: MarkChange, by: "us" | "source" = "us"): boolean {
  const { groupId, number } = row;
  const before = marksOf(row);
  const added = change.add.filter((mark) => !before.includes(mark));
  const removed = change.remove.filter((mark) => before.includes(mark));
  if (added.length + removed.length === 0) return false;

  restate(ledger, row, { marks: joinMarks([...before.filter((mark) => !removed.includes(mark)), ...added]) });
  for (const mark of added) ledger.setMark(groupId, mark, [number, number], true);
  for (const mark of removed) ledger.setMark(groupId, mark, [number, number], false);
  if (by === "us" && row.sourceMarks !== null) queueMarks(ledger.store, row, added, removed);
  announceMarks(ledger, groupId, change, [number]);
  // With a low score, what the article shows depends on more than its marks.
  if (row.low) ledger.announce(groupId, { type: "scores" }, [number]);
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

/** Brings an article of a virtual group in line with its origins, after it gained or lost one. */
export function reflectOrigins(ledger: Ledger, mirrorId: number): void {
  reflectMarks(ledger, mirrorId);
  reflectOffline(ledger.store, mirrorId);
  const [mirror, origin] = [articleById(ledger.store, mirrorId), bestOrigin(ledger.store, mirrorId)];
  const differs = (["score", "low", "hidden", "provisional"] as const).some(
    (column) => mirror?.[column] !== origin?.[column],
  );
  if (differs) requestScore(ledger.store, mirrorId);
}
