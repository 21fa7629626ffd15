import { parseRange } from "../../formats/ranges.ts";
import { changesSince, latestSeq } from "../store/changes.ts";
import { groupByName } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import type { Position, Update } from "./terms.ts";

/** Each step makes a segment of the index, and small ones cost more merging. */
export const ARTICLES_IN_STEP = 2500;
const CHANGES_IN_STEP = 500;

export interface Step extends Pick<Update, "removed"> {
  ids: number[];
  position: Position;
}

export function latestPosition(store: Store): Position {
  const last = (table: string): number =>
    store.column<number>("SELECT seq FROM sqlite_sequence WHERE name = ?", table)[0] ?? 0;
  return { seq: latestSeq(store), article: last("articles"), holding: last("holdings") };
}

/** What the index must take in next: edits, removals, new bodies and new articles. Undefined if the log is too short. */
export function nextStep(store: Store, from: Position): Step | undefined {
  const changed = editsAndRemovals(store, from);
  if (!changed) return undefined;
  const holdings = store.all<{ id: number; articleId: number }>(
    "SELECT id, articleId FROM holdings WHERE id > ? ORDER BY id LIMIT ?",
    from.holding,
    ARTICLES_IN_STEP,
  );
  const next = "SELECT max(id) FROM (SELECT id FROM articles WHERE id > ? ORDER BY id LIMIT ?)";
  const article = store.column<number | null>(next, from.article, ARTICLES_IN_STEP)[0] ?? from.article;
  const arrivals = store.column<number>(
    `SELECT articles.id FROM articles CROSS JOIN groups ON groups.id = groupId
     WHERE articles.id > ? AND articles.id <= ? AND NOT virtual`,
    from.article,
    article,
  );
  // An article that has yet to be indexed will be read as it is by then.
  const stale = [...changed.edited, ...holdings.map(({ articleId }) => articleId)].filter((id) => id <= from.article);
  return {
    ids: [...new Set(stale)].concat(arrivals),
    removed: changed.removed,
    position: {
      seq: changed.seq,
      article,
      holding: holdings.at(-1)?.id ?? from.holding,
    },
  };
}

function editsAndRemovals(
  store: Store,
  from: Position,
): (Pick<Step, "removed"> & { edited: number[]; seq: number }) | undefined {
  const changes = changesSince(store, from.seq, CHANGES_IN_STEP);
  if (!changes) return undefined;
  const found = { edited: [] as number[], removed: [] as Step["removed"], seq: from.seq };
  for (const { seq, type, group: name, articles } of changes) {
    if (found.edited.length >= ARTICLES_IN_STEP || found.removed.length >= 20) break;
    found.seq = seq;
    if (!articles || (type !== "removed" && type !== "group")) continue;
    const [group, numbers] = [groupByName(store, name), parseRange(articles)];
    if (group?.virtual) continue;
    const sql = "SELECT id FROM articles WHERE groupId = ? AND number BETWEEN ? AND ?";
    if (type === "removed") found.removed.push({ groupId: group?.id ?? null, numbers });
    else if (group) found.edited.push(...numbers.flatMap((span) => store.column<number>(sql, group.id, ...span)));
  }
  return found;
}
