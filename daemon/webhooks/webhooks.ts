import { isDeepStrictEqual } from "node:util";
import type { Webhook } from "../../config/webhooks.ts";
import { messageOf } from "../../formats/errors.ts";
import { Chore } from "../chore.ts";
import { DAY } from "../clock.ts";
import type { Parts } from "../parts.ts";
import { dropArrivals, pendingArrivals, settleArrival, type PendingArrival } from "../store/arrivals.ts";
import type { ListedRow } from "../store/article-row.ts";
import { backlogOf, dropDeliveries, queueDelivery } from "../store/deliveries.ts";
import type { GroupRow } from "../store/groups.ts";
import { SLICE } from "../store/slices.ts";
import { Sender, type SenderSurroundings } from "./sender.ts";

const RETRY_DELAY = 30_000;

interface Surroundings extends SenderSurroundings, Pick<Parts, "servers" | "scoring" | "search"> {
  /** An article as clients see it. */
  describe: (group: GroupRow, row: ListedRow) => object;
}

/** Judges new articles once they are scored and indexed, and queues those that a webhook wants. */
export class Webhooks {
  readonly #around: Surroundings;
  readonly #senders = new Map<Webhook, Sender>();
  readonly #judging = new Chore(
    () => this.#judgeAll(),
    (error) => this.#failed(error),
  );
  #webhooks: Webhook[] = [];
  #cancelRetry = (): void => {};
  #closed = false;

  constructor(around: Surroundings) {
    this.#around = around;
    around.store.on("arrivals", this.#judging.wake);
  }

  get idle(): boolean {
    return this.#judging.idle && [...this.#senders.values()].every(({ chore }) => chore.idle);
  }

  state(): Record<string, { queued: number; error: string | null }> {
    return Object.fromEntries(this.#webhooks.map(({ name }) => [name, backlogOf(this.#around.store, name)]));
  }

  /** Those that did not change go on undisturbed. */
  configure(webhooks: Webhook[]): void {
    this.#webhooks = webhooks.map((given) => this.#webhooks.find((known) => isDeepStrictEqual(known, given)) ?? given);
    this.followPlug();
    this.#judging.wake();
  }

  /** While the daemon is unplugged there are no senders, so nothing can make a connection. */
  followPlug(): void {
    const active = this.#around.servers.unplugged || this.#closed ? [] : this.#webhooks;
    for (const [webhook, sender] of this.#senders) {
      if (active.includes(webhook)) continue;
      sender.close();
      this.#senders.delete(webhook);
    }
    for (const webhook of active)
      if (!this.#senders.has(webhook)) this.#senders.set(webhook, new Sender(webhook, this.#around));
  }

  close(): void {
    this.#closed = true;
    this.#cancelRetry();
    this.followPlug();
  }

  async #judgeAll(): Promise<void> {
    if (this.#closed) return;
    const { store, scoring, search, clock } = this.#around;
    store.jot(() => {
      dropArrivals(store, this.#webhooks.length > 0 ? clock.now() - DAY : "all");
      dropDeliveries(
        store,
        clock.now() - 30 * DAY,
        this.#webhooks.map(({ name }) => name),
      );
    });
    for (let arrivals; (arrivals = pendingArrivals(store, SLICE)).length > 0;) {
      await Promise.all([scoring.scored(), search.indexer.caughtUp()]);
      const obstacle = scoring.error ?? search.indexer.error;
      if (obstacle !== null) throw new Error(obstacle);
      await this.#judge(arrivals);
    }
  }

  async #judge(arrivals: PendingArrival[]): Promise<void> {
    const { store, search, clock, describe } = this.#around;
    const [ids, { files }] = [arrivals.map(({ articleId }) => articleId), search.indexer];
    const wanted = await Promise.all(
      this.#webhooks.map(async ({ name, condition }) => ({ name, hits: await search.among(condition, ids) })),
    );
    // An index that was replaced meanwhile does not have them yet.
    if (files !== search.indexer.files) return;
    store.jot(() => {
      for (const { name, hits } of wanted) {
        for (const { group, row } of hits) {
          const body = JSON.stringify({ webhook: name, article: describe(group, row) });
          queueDelivery(store, name, row.fingerprint, body, clock.now());
        }
      }
      for (const arrival of arrivals) settleArrival(store, arrival, clock.now());
    });
    for (const { chore } of this.#senders.values()) chore.wake();
  }

  #failed(error: unknown): void {
    if (this.#closed) return;
    this.#around.log.error(`Webhooks are held up: ${messageOf(error)}`);
    this.#cancelRetry();
    this.#cancelRetry = this.#around.clock.after(RETRY_DELAY, this.#judging.wake);
  }
}
