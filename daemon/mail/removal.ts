import type { Range } from "../../formats/ranges.ts";
import type { Parts } from "../parts.ts";
import { realArticles } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import { marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { Ledger } from "../store/ledger.ts";
import { inSlices, slicesOf } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import { markTombstones } from "../store/tombstones.ts";
import { isMoving } from "../store/transfers.ts";
import { removeArticle } from "../sync/remove.ts";
import { refOf } from "../sync/source-marks.ts";
import { atDesk } from "./desk.ts";

/** A store in one file is rewritten for each call, so calls are large. */
const IN_CALL = 5000;

export type Chosen = Pick<ArticleRow, "id" | "groupId" | "number" | "fingerprint">;
export type Condition = (row: ArticleRow) => boolean;

/** The articles in a range that meet a condition. For a virtual group, the real ones behind them. */
export async function choose(
  store: Store,
  group: GroupRow,
  range: Range,
  condition: Condition,
  copies: "all" | "one" = "all",
): Promise<Chosen[]> {
  const chosen: Chosen[] = [];
  await inSlices(store, group.id, range, (_, rows) => {
    const real = group.virtual
      ? rows.flatMap((row) => realArticles(store, row).slice(0, copies === "one" ? 1 : undefined))
      : rows;
    chosen.push(
      ...real.filter(condition).map(({ id, groupId, number, fingerprint }) => ({ id, groupId, number, fingerprint })),
    );
  });
  return chosen;
}

export const isDeleted: Condition = (row) => marksOf(row).includes("deleted");

/**
 * Removes articles for good: from their store, or from tidings alone if their source cannot be written to. The
 * condition is checked again at the last moment, after a sync, so that a change of mind on any client is in time.
 */
export async function destroy(parts: Parts, chosen: Chosen[], condition: Condition): Promise<number> {
  const { store, servers, scheduler } = parts;
  const still = (some: Chosen[]): ArticleRow[] =>
    some.flatMap(({ id }) => articleById(store, id) ?? []).filter((row) => condition(row) && !isMoving(store, row.id));
  let count = 0;
  for (const groupId of new Set(chosen.map((each) => each.groupId))) {
    const group = groupById(store, groupId);
    if (!group) continue;
    const server = servers.require(group.server);
    // Unplugged, this throws: there is then no telling whether the source can be written to.
    const { writer } = server.backend;
    const own = chosen.filter((each) => each.groupId === groupId);
    for (const some of slicesOf(own, writer ? IN_CALL : undefined)) {
      await store.turn();
      count += writer ? await removeAtSource(parts, group, () => still(some)) : forget(store, still(some));
    }
  }
  scheduler.inBackground(scheduler.refreshVirtual());
  return count;
}

function removeAtSource(parts: Parts, group: GroupRow, rows: () => ArticleRow[]): Promise<number> {
  return atDesk(parts, group, async ({ writer, signal, sync }) => {
    await sync();
    const doomed = rows();
    if (doomed.length > 0) await writer.remove(group.name, doomed.map(refOf), signal);
    await sync();
    spareSuccessors(parts.store, doomed);
    const kept = doomed.filter(({ id }) => articleById(parts.store, id)).length;
    if (kept > 0) throw new Refusal("conflict", `"${group.fullName}" kept ${kept} of the articles. Try again.`);
    return doomed.length;
  });
}

/** A message that is put back, or another with the same Message-ID, subject and date, gets the marks of the one that went. */
function spareSuccessors(store: Store, destroyed: ArticleRow[]): void {
  store.write(() => {
    for (const row of destroyed)
      for (const mark of marksOf(row).filter((each) => each === "deleted" || each === "expire"))
        markTombstones(store, row.groupId, [row.number, row.number], mark, false);
  });
}

function forget(store: Store, rows: ArticleRow[]): number {
  Ledger.write(store, (ledger) => rows.forEach(({ id }) => removeArticle(ledger, id, "forgotten")));
  return rows.length;
}
