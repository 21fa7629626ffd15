import pLimit from "p-limit";
import type { Logger } from "pino";
import { SourceError } from "../../backends/source-error.ts";
import { messageOf } from "../../formats/errors.ts";
import { outlivesAutoExpiry } from "../marks/auto-expire.ts";
import type { Parts } from "../parts.ts";
import { realArticles } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { depositOf, forgetReceipts } from "../store/deposits.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { SLICE, slicesOf } from "../store/slices.ts";
import * as journal from "../store/transfers.ts";
import type { TransferRow } from "../store/transfers.ts";
import { carry, nextLoad, present, receiptOf } from "./carry.ts";
import { claimArrivals } from "./deposit.ts";
import { atDesk, writerOf } from "./desk.ts";

type TransferParts = Pick<Parts, "store" | "servers" | "scheduler">;

export interface Transferred {
  count: number;
  /** The articles' numbers in the target. */
  numbers: number[];
  /** How many of those that were to move are in their old group too. */
  stayed: number;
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
      const { taken, load } = nextLoad(store, rest);
      if (load) await carry(this.#parts, load);
      if (load?.removes) result.stayed += present(store, load.items).length;
      for (const transfer of taken) {
        const sent = depositOf(store, receiptOf(transfer));
        if (!sent?.done) continue;
        result.count++;
        const arrived = articleById(store, sent.articleId ?? 0);
        if (arrived) result.numbers.push(arrived.number);
      }
      this.#close(taken);
    }
    scheduler.inBackground(scheduler.refreshVirtual());
    return result;
  }
}
