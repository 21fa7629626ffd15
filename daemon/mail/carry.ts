// Takes one load of a move or copy to its target. A load that was cut off can be carried again.
import { rawMessage } from "../reading/messages.ts";
import { joinMarks, marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { depositOf } from "../store/deposits.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import type { TransferRow } from "../store/transfers.ts";
import { refOf } from "../sync/source-marks.ts";
import { requireApart } from "./aliases.ts";
import { claimArrivals, deposit, TRANSFER, underReceipts, type Parcel } from "./deposit.ts";
import { atDesk, writerOf, type MailParts } from "./desk.ts";

const BYTES_AT_ONCE = 32 * 1024 * 1024;

interface Item {
  transfer: TransferRow;
  row: ArticleRow;
}

/** Articles of one group that go to one target together. */
interface Load {
  from: GroupRow;
  to: GroupRow;
  removes: boolean;
  items: Item[];
}

export const receiptOf = ({ id }: TransferRow): string => `${TRANSFER}${id}.`;

const marksToCarry = ({ transfer, row }: Item): string[] => marksOf(row).filter((mark) => mark !== transfer.dropping);

/** As many of the first group's transfers as fit in memory. Those whose article has gone are taken, but not loaded. */
export function nextLoad(store: Store, transfers: TransferRow[]): { taken: TransferRow[]; load?: Load } {
  const [first] = transfers;
  const [from, to] = [groupById(store, first?.groupId ?? 0), groupById(store, first?.targetId ?? 0)];
  const [taken, items]: [TransferRow[], Item[]] = [[], []];
  let bytes = 0;
  for (const transfer of transfers.filter(({ groupId }) => groupId === first?.groupId)) {
    if (bytes > BYTES_AT_ONCE) break;
    const row = articleById(store, transfer.articleId);
    taken.push(transfer);
    if (row) items.push({ transfer, row });
    bytes += row?.bytes ?? 0;
  }
  return { taken, load: from && to && { from, to, removes: first?.removes === 1, items } };
}

export async function carry(parts: MailParts, load: Load): Promise<void> {
  const { store } = parts;
  const { from, to, removes, items } = load;
  const server = parts.servers.require(to.server);
  // What is removed must be what was copied, with the marks that it has now.
  if (removes) {
    await atDesk(parts, from, ({ sync }) => sync());
    await requireApart(parts, from, to);
  }
  if (removes && from.server === to.server && writerOf(server).move) return moveAtSource(parts, load);

  const parcels: Parcel[] = [];
  for (const { transfer } of items) {
    const [row, receipt] = [articleById(store, transfer.articleId), receiptOf(transfer)];
    if (!row || depositOf(store, receipt)?.done) continue;
    parcels.push({ receipt, raw: await rawMessage(parts, row), marks: marksToCarry({ transfer, row }) });
  }
  await deposit(parts, server, to.name, parcels);
  if (!removes) return;
  await atDesk(parts, from, async ({ writer, signal, sync }) => {
    const refs = present(store, items).map(({ row }) => refOf(row));
    await writer.remove(from.name, refs, signal);
    await sync();
  });
}

/** The source's own move is atomic and can be repeated, so the receipts serve only to carry the marks over. */
async function moveAtSource(parts: MailParts, { from, to, items }: Load): Promise<void> {
  await atDesk(parts, to, async (desk) => {
    await desk.sync();
    await claimArrivals(parts, to);
    const left = present(parts.store, items);
    if (left.length === 0) return;
    const intents = left.map((item) => ({
      receipt: receiptOf(item.transfer),
      fingerprint: item.row.fingerprint,
      digest: null,
      marks: joinMarks(marksToCarry(item)),
    }));
    const refs = left.map(({ row }) => refOf(row));
    await underReceipts(parts, desk, intents, async () => desk.writer.move?.(from.name, refs, to.name, desk.signal));
  });
  await atDesk(parts, from, ({ sync }) => sync());
}

/** The articles as they are now: a sync may have given them other keys, or found them gone. */
export function present(store: Store, items: Item[]): Item[] {
  return items.flatMap(({ transfer }) => {
    const row = articleById(store, transfer.articleId);
    return row ? { transfer, row } : [];
  });
}
