import type { Batch, SourceArticle } from "../../backends/backend.ts";
import type { FirstScores } from "../scoring/terms.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById, articleByKey, articleByNumber } from "../store/articles.ts";
import { isOnlyCopy } from "../store/bodies.ts";
import { logChange } from "../store/changes.ts";
import { groupById, groupByName, updateGroup, type GroupRow } from "../store/groups.ts";
import { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf, unlink } from "../store/links.ts";
import type { PacedWrites } from "./paced-writes.ts";
import { EVERY_NUMBER, inSlices, slicesOf } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import { takeIn, type Terms } from "./intake.ts";
import { afterLosingOrigin, expireArticle, removeArticle } from "./remove.ts";
import { mergeMarked } from "./source-marks.ts";

export type ScoreFirst = (group: GroupRow, articles: SourceArticle[]) => Promise<FirstScores | undefined>;

export interface Destination extends Terms {
  store: Store;
  paced: PacedWrites;
  groupId: number;
  scoreFirst: ScoreFirst;
  signal: AbortSignal;
}

/**
 * Stores a batch in slices, and its cursor with the last of them. After a crash in between, the source gives the
 * batch again, and what was stored is known by its keys.
 */
export async function storeBatch(
  to: Destination,
  batch: Batch,
  scoring: Promise<FirstScores | undefined>,
): Promise<void> {
  if (batch.startsListing) await step(to, (ledger, group) => startListing(ledger, group, batch));
  await forKeys(to, batch.gone, (ledger, row) => removeArticle(ledger, row.id, batch.archived ? "archived" : "gone"));
  await forKeys(to, batch.expired, expireArticle);
  for (const part of batch.detached ?? []) await detach(to, part);
  for (const slice of slicesOf(batch.withdrawn)) await step(to, (ledger) => withdraw(ledger, to.groupId, slice));

  for (const slice of slicesOf(batch.marked)) await step(to, (ledger) => mergeMarked(ledger, to.groupId, slice));

  const { articles = [] } = batch;
  const scores = await scoring;
  const finishes = articles.length > 0 && !batch.endsListing;
  await to.paced.write(articles.length, (ledger, start, end) => {
    const group = liveGroup(to);
    if (!group) return;
    takeIn(ledger, group, articles.slice(start, end), to, scores);
    if (finishes && end === articles.length) finish(ledger, group, batch);
  });
  if (batch.endsListing) await sweep(to);
  if (!finishes) await step(to, (ledger, group) => finish(ledger, group, batch));
}

/** Starts scoring a batch, which can go on while the one before it is stored. */
export async function scoreBatch(
  { store, groupId, scoreFirst }: Destination,
  { articles }: Batch,
): Promise<FirstScores | undefined> {
  const group = articles?.length ? groupById(store, groupId) : undefined;
  return group && articles && scoreFirst(group, articles);
}

async function step(to: Destination, work: (ledger: Ledger, group: GroupRow) => void): Promise<void> {
  await to.store.turn();
  const group = liveGroup(to);
  if (group) Ledger.write(to.store, (ledger) => work(ledger, group));
}

function liveGroup({ store, groupId, signal }: Destination): GroupRow | undefined {
  signal.throwIfAborted();
  return groupById(store, groupId);
}

async function forKeys(
  to: Destination,
  keys: string[] | undefined,
  work: (ledger: Ledger, row: ArticleRow) => void,
): Promise<void> {
  for (const slice of slicesOf(keys)) {
    await step(to, (ledger) => {
      for (const key of slice) {
        const row = articleByKey(to.store, to.groupId, key);
        if (row) work(ledger, row);
      }
    });
  }
}

function startListing({ store }: Ledger, group: GroupRow, { renumbered }: Batch): void {
  const numberOffset = renumbered ? group.high : group.numberOffset;
  updateGroup(store, group.id, { listing: group.listing + 1, listingOpen: 1, numberOffset });
}

/** Removes what the listing did not name. */
async function sweep({ store, groupId, remote, signal }: Destination): Promise<void> {
  const group = groupById(store, groupId);
  if (!group?.listingOpen) return;
  await inSlices(store, groupId, EVERY_NUMBER, (ledger, rows) => {
    signal.throwIfAborted();
    for (const row of rows.filter(({ listing }) => listing < group.listing)) {
      if (remote) expireArticle(ledger, row);
      else if (!isOnlyCopy(store, row.id)) removeArticle(ledger, row.id);
    }
  });
}

async function detach({ store, groupId, signal }: Destination, part: string): Promise<void> {
  await inSlices(store, groupByName(store, part)?.id ?? 0, EVERY_NUMBER, (ledger, origins) => {
    signal.throwIfAborted();
    for (const origin of origins) release(ledger, groupId, origin.id);
  });
}

function withdraw(ledger: Ledger, groupId: number, origins: NonNullable<Batch["withdrawn"]>): void {
  for (const { group, number } of origins) {
    const origin = articleByNumber(ledger.store, groupByName(ledger.store, group)?.id ?? 0, number);
    if (origin) release(ledger, groupId, origin.id);
  }
}

/** Takes an article out of one virtual group. */
function release(ledger: Ledger, groupId: number, originId: number): void {
  for (const mirrorId of mirrorIdsOf(ledger.store, originId)) {
    if (articleById(ledger.store, mirrorId)?.groupId !== groupId) continue;
    unlink(ledger.store, mirrorId, originId);
    afterLosingOrigin(ledger, mirrorId);
  }
}

function finish({ store }: Ledger, group: GroupRow, { cursor, about = {}, endsListing }: Batch): void {
  const { title = group.title, description = group.description, site = group.site, source = group.source } = about;
  if (cursor !== group.cursor) updateGroup(store, group.id, { cursor });
  if (endsListing) updateGroup(store, group.id, { listingOpen: 0 });
  if (title === group.title && description === group.description && site === group.site && source === group.source)
    return;
  updateGroup(store, group.id, { title, description, site, source });
  logChange(store, { type: "group", group: group.fullName });
}
