import { isUnread, type ArticleRow } from "../store/article-row.ts";
import { findGroups, type GroupQuery, type GroupRow } from "../store/groups.ts";
import { copiesOf, rankedAfter, type Rank } from "../store/scores.ts";
import type { Store } from "../store/store.ts";

const STRIDE = 200;
const TOP: Rank = [Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];

export interface Best {
  items: { group: GroupRow; row: ArticleRow }[];
  next: Rank | null;
}

const rankOf = ({ score, dateKey, id }: ArticleRow): Rank => [score, dateKey, id];

/** The unread articles of many groups, the highest score first and then the newest. Copies of a message show once. */
export async function bestUnread(
  store: Store,
  query: GroupQuery,
  after: Rank | undefined,
  limit: number,
): Promise<Best> {
  const groups = new Map(
    findGroups(store, query, "", -1).flatMap((group) => (group.virtual ? [] : [[group.id, group] as const])),
  );
  const counts = (row: ArticleRow): boolean => groups.has(row.groupId) && !row.hidden && isUnread(row);
  const outranks = (a: ArticleRow, b: ArticleRow): boolean =>
    (a.score - b.score || a.dateKey - b.dateKey || a.id - b.id) > 0;

  const items: Best["items"] = [];
  for (let from = after ?? TOP; ; await store.turn()) {
    const rows = rankedAfter(store, from, STRIDE);
    for (const row of rows.filter(counts)) {
      const [group, last] = [groups.get(row.groupId), items.at(-1)];
      if (!group || copiesOf(store, row).some((copy) => counts(copy) && outranks(copy, row))) continue;
      if (last && items.length === limit) return { items, next: rankOf(last.row) };
      items.push({ group, row });
    }
    const end = rows[STRIDE - 1];
    if (!end) return { items, next: null };
    from = rankOf(end);
  }
}
