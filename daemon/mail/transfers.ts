import pLimit from "p-limit";
import type { Logger } from "pino";
import { SourceError } from "../../backends/source-error.ts";
import { messageOf } from "../../formats/errors.ts";
import { outlivesAutoExpiry } from "../marks/auto-expire.ts";
import type { Parts } from "../parts.ts";
import { rawMessage, realArticles } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import { joinMarks, marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { depositOf, forgetReceipts } from "../store/deposits.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { SLICE, slicesOf } from "../store/slices.ts";
import * as journal from "../store/transfers.ts";
import type { TransferRow } from "../store/transfers.ts";
import { refOf } from "../sync/source-marks.ts";
import { requireApart } from "./aliases.ts";
import { claimArrivals, deposit, TRANSFER, underReceipts, type Parcel } from "./deposit.ts";
import { atDesk, writerOf } from "./desk.ts";

const BYTES_AT_ONCE = 32 * 1024 * 1024;

type TransferParts = Pick<Parts, "store" | "servers" | "scheduler">;

export interface Transferred {
  count: number;
  /** The articles' numbers in the target. */
  numbers: number[];
  /** How many of those that were to move are in their old group too. */
  stayed: number;
}

/** Articles of one group that go to one target together. */
interface Load {
  from: GroupRow;
  to: GroupRow;
  removes: boolean;
  items: { transfer: TransferRow; row: ArticleRow }[];
}

/** Unless `dropping` is given, an article leaves behind only an expire mark that came from `auto-expire`. */
type Manner = Pick<TransferRow, "removes"> & Partial<Pick<TransferRow, "dropping">>;

/** A store may pass over a message that another program changes just then, and an account may have two host names. */
export function requireAllLeft({ stayed }: Transferred): void {
  if (stayed > 0)
    throw new Refusal(
      "conflict",
      `${stayed} of the articles are in both groups. Before you delete any, check that the two are not one folder under two names.`,
    );
}

const marksToCarry = ({ dropping }: TransferRow, row: ArticleRow): string[] =>
  marksOf(row).filter((mark) => mark !== dropping);
const receiptOf = ({ id }: TransferRow): string => `${TRANSFER}${id}.`;

/**
 * Copies and moves stored articles. What is asked for is written down first, and an article leaves its old group only
 * when it is safe in the new one, so after a crash the work goes on and every message ends up once.
 */
export class Transfers {
  readonly #parts: TransferParts;
  readonly #oneAtATime = pLimit(1);
  #running: { job: number; isCancelled: boolean } | undefined;

  constructor(parts: TransferParts, log: Logger) {
    this.#parts = parts;
    parts.scheduler.on("reached", () => {
      if (!this.idle) return;
      for (const job of journal.openJobs(parts.store)) {
        this.#oneAtATime(() => this.#asRunning(job, () => this.#run(job))).catch((error: unknown) =>
          log.warn(`A move or copy waits: ${messageOf(error)}`),
        );
      }
    });
  }

  get idle(): boolean {
    return this.#oneAtATime.activeCount + this.#oneAtATime.pendingCount === 0;
  }

  copy(rows: Pick<ArticleRow, "id">[], target: GroupRow): Promise<Transferred> {
    return this.#start(rows, target, { removes: 0 });
  }

  move(
    rows: Pick<ArticleRow, "id">[],
    target: GroupRow,
    { dropping }: Pick<Manner, "dropping"> = {},
  ): Promise<Transferred> {
    return this.#start(rows, target, { removes: 1, dropping });
  }

  /** Gives up what is left of a job. `inDoubt` of those articles had set out, and may be in the target too. */
  async cancel(id: string): Promise<{ count: number; inDoubt: number }> {
    const { store } = this.#parts;
    const job = journal.openJobs(store).find((each) => String(each) === id);
    if (job === undefined) throw new Refusal("unknown", `No move or copy "${id}" is pending.`);
    const giveUp = (): { count: number; inDoubt: number } => {
      const rest = journal.transfersOf(store, job, 0, -1);
      const inDoubt = rest.filter((transfer) => depositOf(store, receiptOf(transfer))).length;
      this.#close(rest);
      return { count: rest.length, inDoubt };
    };
    if (this.#running?.job !== job) return giveUp();
    // The load that is under way is finished first.
    this.#running.isCancelled = true;
    return this.#oneAtATime(giveUp);
  }

  #asRunning(job: number, work: () => Promise<Transferred>): Promise<Transferred> {
    this.#running = { job, isCancelled: false };
    return work().finally(() => (this.#running = undefined));
  }

  #start(rows: Pick<ArticleRow, "id">[], target: GroupRow, manner: Manner): Promise<Transferred> {
    const { store, servers } = this.#parts;
    writerOf(servers.require(target.server));
    return this.#oneAtATime(async () => {
      const job = journal.nextJob(store);
      try {
        return await this.#asRunning(job, async () => {
          for (const slice of slicesOf(rows)) {
            await store.turn();
            store.write(() => slice.forEach(({ id }) => this.#note(job, id, target, manner)));
          }
          return this.#run(job);
        });
      } catch (error) {
        // The user is told that it failed, so only what has set out is still finished later.
        const isCertain = await this.#settleDoubts(target, error);
        const unstarted = journal.transfersOf(store, job, 0, -1).filter((transfer) => {
          const sent = depositOf(store, receiptOf(transfer));
          return !sent || (isCertain && !sent.done);
        });
        this.#close(unstarted);
        throw error;
      }
    });
  }

  /** After a refusal, unlike after a lost connection, what the target does not list will never arrive. */
  async #settleDoubts(target: GroupRow, error: unknown): Promise<boolean> {
    if (!(error instanceof SourceError) || error.fault !== "refused") return false;
    try {
      await atDesk(this.#parts, target, ({ sync }) => sync().then(() => claimArrivals(this.#parts, target)));
      return true;
    } catch {
      return false;
    }
  }

  #close(transfers: TransferRow[]): void {
    const { store } = this.#parts;
    store.write(() => {
      for (const transfer of transfers) {
        journal.deleteTransfer(store, transfer.id);
        forgetReceipts(store, receiptOf(transfer));
      }
    });
  }

  #note(job: number, articleId: number, target: GroupRow, manner: Manner): void {
    const { removes } = manner;
    const { store, servers } = this.#parts;
    const given = articleById(store, articleId);
    const [row] = given ? realArticles(store, given) : [];
    const group = row && groupById(store, row.groupId);
    if (!group || (removes && group.id === target.id)) return;
    if (removes && !servers.require(group.server).backend.writer) {
      throw new Refusal("conflict", `Articles cannot be taken out of "${group.fullName}". Copy them instead.`);
    }
    if (removes && journal.isMoving(store, row.id)) {
      throw new Refusal(
        "conflict",
        `Article ${row.number} of "${group.fullName}" is still on its way to another group.`,
      );
    }
    const { dropping = outlivesAutoExpiry(store, row, group, target) ? "expire" : null } = manner;
    journal.insertTransfer(store, {
      job,
      articleId: row.id,
      groupId: group.id,
      targetId: target.id,
      removes,
      dropping,
    });
  }

  async #run(job: number): Promise<Transferred> {
    const { store, scheduler } = this.#parts;
    const result: Transferred = { count: 0, numbers: [], stayed: 0 };
    for (let rest: TransferRow[]; (rest = journal.transfersOf(store, job, 0, SLICE)).length > 0;) {
      if (this.#running?.isCancelled) break;
      const { taken, load } = this.#nextLoad(rest);
      if (load) await this.#carry(load);
      if (load?.removes) result.stayed += this.#present(load.items).length;
      for (const done of taken.map((transfer) => depositOf(store, receiptOf(transfer))).filter((each) => each?.done)) {
        result.count++;
        result.numbers.push(...[articleById(store, done?.articleId ?? 0)?.number ?? []].flat());
      }
      this.#close(taken);
    }
    scheduler.inBackground(scheduler.refreshVirtual());
    return result;
  }

  /** As many of the first group's transfers as fit in memory. Those whose article has gone are taken, but not loaded. */
  #nextLoad(transfers: TransferRow[]): { taken: TransferRow[]; load?: Load } {
    const { store } = this.#parts;
    const [first] = transfers;
    const [from, to] = [groupById(store, first?.groupId ?? 0), groupById(store, first?.targetId ?? 0)];
    const [taken, items]: [TransferRow[], Load["items"]] = [[], []];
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

  async #carry(load: Load): Promise<void> {
    const parts = this.#parts;
    const { from, to, removes, items } = load;
    const server = parts.servers.require(to.server);
    // What is removed must be what was copied, with the marks that it has now.
    if (removes) {
      await atDesk(parts, from, ({ sync }) => sync());
      await requireApart(parts, from, to);
    }
    if (removes && from.server === to.server && writerOf(server).move) return this.#moveAtSource(load);

    const parcels: Parcel[] = [];
    for (const { transfer } of items) {
      const row = articleById(parts.store, transfer.articleId);
      if (!row || depositOf(parts.store, receiptOf(transfer))?.done) continue;
      parcels.push({
        receipt: receiptOf(transfer),
        raw: await rawMessage(parts, row),
        marks: marksToCarry(transfer, row),
      });
    }
    await deposit(parts, server, to.name, parcels);
    if (!removes) return;
    await atDesk(parts, from, async ({ writer, signal, sync }) => {
      await writer.remove(from.name, this.#present(items).map(refOf), signal);
      await sync();
    });
  }

  /** The source's own move is atomic and can be repeated, so the receipts serve only to carry the marks over. */
  async #moveAtSource({ from, to, items }: Load): Promise<void> {
    const parts = this.#parts;
    await atDesk(parts, to, async (desk) => {
      await desk.sync();
      await claimArrivals(parts, to);
      const left = items.flatMap(({ transfer, row }) =>
        this.#present([{ transfer, row }]).map((now) => ({ transfer, row: now })),
      );
      const intents = left.map(({ transfer, row }) => ({
        receipt: receiptOf(transfer),
        fingerprint: row.fingerprint,
        digest: null,
        marks: joinMarks(marksToCarry(transfer, row)),
      }));
      const refs = left.map(({ row }) => refOf(row));
      if (left.length > 0)
        await underReceipts(parts, desk, intents, async () =>
          desk.writer.move?.(from.name, refs, to.name, desk.signal),
        );
    });
    await atDesk(parts, from, ({ sync }) => sync());
  }

  /** The articles as they are now: a sync may have given them other keys, or found them gone. */
  #present(items: Load["items"]): ArticleRow[] {
    return items.flatMap(({ row }) => articleById(this.#parts.store, row.id) ?? []);
  }
}
