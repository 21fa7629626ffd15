import type { Logger } from "pino";
import type { Webhook } from "../../config/webhooks.ts";
import { messageOf } from "../../formats/errors.ts";
import { Chore } from "../chore.ts";
import type { Clock } from "../clock.ts";
import { nextDelivery, recordSent, recordUnsent } from "../store/deliveries.ts";
import type { Store } from "../store/store.ts";
import { post } from "./post.ts";

const FIRST_RETRY = 5000;
const LONGEST_RETRY = 3_600_000;
/** After a failure the other deliveries wait too, but not for long: the fault may lie with that one alone. */
const LONGEST_PAUSE = 60_000;

export interface SenderSurroundings {
  store: Store;
  clock: Clock;
  log: Logger;
}

const retryDelay = (failures: number): number => Math.min(FIRST_RETRY * 2 ** failures, LONGEST_RETRY);

/** Sends one webhook's deliveries, one at a time, until it is closed. */
export class Sender {
  readonly #webhook: Webhook;
  readonly #around: SenderSurroundings;
  readonly #closing = new AbortController();
  readonly chore = new Chore(
    () => this.#sendDue(),
    (error) => this.#failed(messageOf(error)),
  );
  #cancelTimer = (): void => {};
  #failures = 0;
  #pausedUntil = 0;

  constructor(webhook: Webhook, around: SenderSurroundings) {
    this.#webhook = webhook;
    this.#around = around;
    this.chore.wake();
  }

  close(): void {
    this.#closing.abort();
    this.#cancelTimer();
  }

  async #sendDue(): Promise<void> {
    const [{ store, clock }, { signal }] = [this.#around, this.#closing];
    while (!signal.aborted) {
      const delivery = nextDelivery(store, this.#webhook.name);
      if (!delivery) return;
      const wait = Math.max(delivery.nextTry, this.#pausedUntil) - clock.now();
      if (wait > 0) return this.#wakeAfter(wait);
      const error = await post(this.#webhook, delivery, clock, signal);
      if (signal.aborted) return;
      if (error === null) {
        recordSent(store, delivery.id, clock.now());
        this.#failures = 0;
      } else {
        recordUnsent(store, delivery, error, clock.now() + retryDelay(delivery.failures));
        this.#failed(error);
      }
    }
  }

  #failed(message: string): void {
    const { clock, log } = this.#around;
    if (this.#failures === 0) log.warn({ webhook: this.#webhook.name }, message);
    const pause = Math.min(retryDelay(this.#failures++), LONGEST_PAUSE);
    this.#pausedUntil = clock.now() + pause;
    this.#wakeAfter(pause);
  }

  #wakeAfter(delay: number): void {
    this.#cancelTimer();
    this.#cancelTimer = this.#around.clock.after(Math.min(delay, LONGEST_RETRY), this.chore.wake);
  }
}
