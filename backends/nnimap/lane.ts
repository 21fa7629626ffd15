import pLimit from "p-limit";
import type { Account } from "./account.ts";
import { SessionLost } from "./failures.ts";
import type { Session } from "./session.ts";

type Work<Result> = (session: Session) => Promise<Result>;

/** One connection, opened when it is first needed, on which jobs take turns. */
export class Lane {
  readonly #account: Account;
  readonly #turn = pLimit(1);
  #session: Session | undefined;
  /** The last failure to connect. Jobs that were waiting at the time share it, rather than each timing out. */
  #failure: { error: unknown } | undefined;

  constructor(account: Account) {
    this.#account = account;
  }

  /** For work that does no harm if done twice: after a lost connection, it is done again on a new one. */
  repeatable<Result>(signal: AbortSignal, work: Work<Result>): Promise<Result> {
    return this.#take(signal, async (session) => {
      try {
        return await session.until(signal, () => work(session));
      } catch (error) {
        if (!(error instanceof SessionLost)) throw error;
        const fresh = await this.#connected(signal);
        return fresh.until(signal, () => work(fresh));
      }
    });
  }

  /** For work that may have been done although its reply was lost. It starts on a connection known to be alive. */
  once<Result>(signal: AbortSignal, work: Work<Result>): Promise<Result> {
    return this.#take(signal, async (old) => {
      await old.until(signal, () => old.ping()).catch(() => old.close());
      const session = await this.#connected(signal);
      return session.until(signal, () => work(session));
    });
  }

  #take<Result>(signal: AbortSignal, work: Work<Result>): Promise<Result> {
    const failureBefore = this.#failure;
    return this.#turn(async () => {
      if (this.#failure && this.#failure !== failureBefore) throw this.#failure.error;
      return work(await this.#connected(signal));
    });
  }

  async #connected(signal: AbortSignal): Promise<Session> {
    signal.throwIfAborted();
    try {
      if (!this.#session?.usable) this.#session = await this.#account.connect(signal);
      return this.#session;
    } catch (error) {
      if (!signal.aborted) this.#failure = { error };
      throw error;
    }
  }
}
