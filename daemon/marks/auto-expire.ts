import { groupParameters } from "../groups/parameters.ts";
import { marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import type { Ledger } from "../store/ledger.ts";
import type { Store } from "../store/store.ts";
import { setMarks, type MarkChange } from "./set-marks.ts";

const expiresByItself = (store: Store, group: GroupRow): boolean =>
  groupParameters(store, group)["auto-expire"] === true;

/** Whether an article has an expire mark for being read in `from`, which would doom it in a group that it is put in to keep. */
export function outlivesAutoExpiry(store: Store, row: ArticleRow, from: GroupRow, to: GroupRow): boolean {
  return marksOf(row).includes("expire") && expiresByItself(store, from) && !expiresByItself(store, to);
}

/** In a group with `auto-expire`, the expire mark comes and goes with the read mark that the user sets. */
export function autoExpire(ledger: Ledger, changed: ArticleRow[], { add, remove }: MarkChange): void {
  const { store } = ledger;
  const named = [...add, ...remove];
  if (!named.includes("read") || named.includes("expire")) return;
  const change = add.includes("read") ? { add: ["expire"], remove: [] } : { add: [], remove: ["expire"] };
  for (const groupId of new Set(changed.map((row) => row.groupId))) {
    const group = groupById(store, groupId);
    if (!group || !expiresByItself(store, group) || groupParameters(store, group)["expiry-paused"]) continue;
    const rows = changed.filter((row) => row.groupId === groupId).flatMap(({ id }) => articleById(store, id) ?? []);
    for (const row of rows) setMarks(ledger, row, change);
  }
}
