import type { Incoming } from "../../backends/backend.ts";
import { isMark } from "../marks/names.ts";
import { reflectMarks, setMarks } from "../marks/set-marks.ts";
import { rawMessage } from "../reading/messages.ts";
import { joinMarks, marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById, articlesArrived, latestArticleId } from "../store/articles.ts";
import {
  claimedArticles,
  depositOf,
  recordDone,
  saveDeposit,
  unclaimedDeposits,
  type DepositRow,
} from "../store/deposits.ts";
import type { GroupRow } from "../store/groups.ts";
import { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf } from "../store/links.ts";
import { requestScore } from "../store/scores.ts";
import { SLICE, slicesOf } from "../store/slices.ts";
import type { Server } from "../sync/server.ts";
import { atDesk, ensureGroup, type Desk, type MailParts } from "./desk.ts";
import { identify } from "./identify.ts";

export interface Parcel extends Incoming {
  /** Names this delivery of this message. It must be the same when the caller tries again. */
  receipt: string;
  /** What `identify` gives, if a worker has found it already. */
  identified?: ReturnType<typeof identify>;
}

export type Intent = Pick<DepositRow, "receipt" | "fingerprint" | "digest" | "marks">;

/**
 * Puts messages into a group, which is made if need be. Each is stored exactly once, however often this is called
 * with its receipt and wherever a call was cut off. Once it resolves, the messages may leave their source.
 */
export async function deposit(
  parts: MailParts,
  server: Server,
  groupName: string,
  parcels: Parcel[],
): Promise<GroupRow> {
  const group = await ensureGroup(parts, server, groupName);
  await atDesk(parts, group, async (desk) => {
    await desk.sync();
    await claimArrivals(parts, desk.group);
    const due = parcels.filter(({ receipt }) => !depositOf(parts.store, receipt)?.done);
    const intents: Intent[] = [];
    for (const slice of slicesOf(due)) {
      await parts.store.turn();
      intents.push(
        ...slice.map(({ receipt, raw, marks, identified }) => ({
          receipt,
          marks: joinMarks(marks),
          ...(identified ?? identify(raw)),
        })),
      );
    }
    const messages = due.map(({ raw, marks }) => ({ raw, marks: marks.filter(isMark) }));
    if (due.length > 0)
      await underReceipts(parts, desk, intents, () => desk.writer.accept(group.name, messages, desk.signal));
  });
  return group;
}

/** Notes what is about to arrive in a group that was just synced, has `put` bring it, and gives it its marks. */
export async function underReceipts(
  parts: MailParts,
  desk: Desk,
  intents: Intent[],
  put: () => Promise<void>,
): Promise<void> {
  const { store } = parts;
  const place = { groupId: desk.group.id, afterId: latestArticleId(store), done: 0, articleId: null };
  store.write(() => intents.forEach((intent) => saveDeposit(store, { ...intent, ...place })));
  await put();
  store.write(() => intents.forEach(({ receipt }) => recordDone(store, receipt)));
  await desk.sync();
  await claimArrivals(parts, desk.group);
}

/** Pairs the group's open deposits with articles that have arrived since. One that was in doubt must match in full. */
export async function claimArrivals(parts: MailParts, group: GroupRow): Promise<void> {
  const { store } = parts;
  const open = new Map<number, DepositRow[]>();
  let after = Infinity;
  for (const each of unclaimedDeposits(store, group.id)) {
    open.set(each.fingerprint, [...(open.get(each.fingerprint) ?? []), each]);
    after = Math.min(after, each.afterId);
  }
  const taken = new Set(claimedArticles(store, group.id));
  for (let rows: ArticleRow[]; open.size > 0 && (rows = articlesArrived(store, group.id, after, SLICE)).length > 0;) {
    const pairs: [DepositRow, number][] = [];
    for (const row of rows.filter(({ id }) => !taken.has(id))) {
      const waiting = open.get(row.fingerprint) ?? [];
      const inDoubt = waiting.some(({ done, digest }) => digest !== null && (!done || waiting.length > 1));
      const actual = inDoubt ? identify(await rawMessage(parts, row)).digest : null;
      const index = waiting.findIndex(
        ({ afterId, digest }) => row.id > afterId && (!inDoubt || digest === null || digest === actual),
      );
      pairs.push(...waiting.splice(index, index < 0 ? 0 : 1).map((each): [DepositRow, number] => [each, row.id]));
    }
    await store.turn();
    Ledger.write(store, (ledger) => pairs.forEach(([each, articleId]) => claim(ledger, each, articleId)));
    after = rows.at(-1)?.id ?? after;
  }
}

function claim(ledger: Ledger, each: DepositRow, articleId: number): void {
  const { store } = ledger;
  recordDone(store, each.receipt, articleId);
  const row = articleById(store, articleId);
  // It may have been in this group before, and come back with the marks that it had then.
  const [ours, stale] = [marksOf(each), row && each.receipt.startsWith(TRANSFER) ? marksOf(row) : []];
  if (!row || !setMarks(ledger, row, { add: ours, remove: stale.filter((mark) => !ours.includes(mark)) })) return;
  for (const mirrorId of mirrorIdsOf(store, articleId)) reflectMarks(ledger, mirrorId);
  if (!ours.every(isMark)) requestScore(store, articleId);
}

/** Starts the receipts of stored articles that are moved or copied, whose marks are all known. */
export const TRANSFER = "transfer ";
