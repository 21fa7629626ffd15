import { Login } from "../login.ts";
import { SourceError } from "../source-error.ts";
import { LinkLost } from "./link.ts";
import type { NntpOptions } from "./options.ts";
import { Session } from "./session.ts";

/** `urgent` is for what a user waits for. It goes first, and one connection is kept from the other lane. */
export type Lane = "urgent" | "background";
export type Work<Result> = (session: Session) => Promise<Result>;

/** Shorter than servers and routers leave a silent connection open. */
const IDLE_TIME = 60_000;
/** What ~/.authinfo may give as the port of a news server. */
const SERVICES = ["nntp", "nntps", "snews", "119", "563"];

/** The connections to one server. */
export class Pool {
  readonly #options: NntpOptions;
  readonly #login: Login;
  readonly #idle = new Map<Session, NodeJS.Timeout>();
  readonly #busy = { urgent: 0, background: 0 };
  readonly #waiting = { urgent: new Set<() => void>(), background: new Set<() => void>() };
  readonly #jobs = new Set<AbortController>();
  #closed: SourceError | undefined;

  constructor(options: NntpOptions, now: () => number) {
    this.#options = options;
    this.#login = new Login(options, SERVICES, now);
  }

  /** Lends a connection. If the server closes it, `work` runs once more on a new one, so it must be safe to repeat. */
  async read<Result>(lane: Lane, signal: AbortSignal, work: Work<Result>): Promise<Result> {
    signal.throwIfAborted();
    if (this.#closed) throw this.#closed;
    const job = new AbortController();
    const abort = (): void => job.abort(signal.reason);
    signal.addEventListener("abort", abort);
    this.#jobs.add(job);
    try {
      await this.#admit(lane, job.signal);
      return await this.#attempt(this.#takeIdle(), job.signal, work)
        .catch((error: unknown) => {
          if (!(error instanceof LinkLost)) throw error;
          return this.#attempt(undefined, job.signal, work);
        })
        .finally(() => this.#leave(lane));
    } finally {
      this.#jobs.delete(job);
      signal.removeEventListener("abort", abort);
    }
  }

  close(): void {
    this.#closed = new SourceError("offline", `The connections to ${this.#options.host} were shut down.`, {
      wholeServer: true,
    });
    for (const job of this.#jobs) job.abort(this.#closed);
    for (const session of this.#idle.keys()) this.#wake(session).quit();
  }

  async #attempt<Result>(idle: Session | undefined, signal: AbortSignal, work: Work<Result>): Promise<Result> {
    if (signal.aborted) idle?.quit();
    signal.throwIfAborted();
    const session = idle ?? new Session(this.#options, this.#login);
    const abort = (): void => session.destroy(signal.reason);
    signal.addEventListener("abort", abort);
    let inStep = false;
    try {
      if (!idle) await session.open();
      inStep = true;
      return await work(session);
    } catch (error) {
      inStep &&= error instanceof SourceError && error.fault === "gone";
      throw error;
    } finally {
      signal.removeEventListener("abort", abort);
      if (inStep && session.reusable) this.#rest(session);
      else session.destroy();
    }
  }

  #rest(session: Session): void {
    session.setIdle(true);
    this.#idle.set(session, setTimeout(() => this.#wake(session).quit(), IDLE_TIME).unref());
  }

  #wake(session: Session): Session {
    clearTimeout(this.#idle.get(session));
    this.#idle.delete(session);
    session.setIdle(false);
    return session;
  }

  #takeIdle(): Session | undefined {
    for (const session of [...this.#idle.keys()].reverse()) {
      if (this.#wake(session).reusable) return session;
      session.destroy();
    }
    return undefined;
  }

  #admit(lane: Lane, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting[lane].add(resolve);
      signal.addEventListener("abort", () => {
        if (this.#waiting[lane].delete(resolve)) reject(signal.reason);
      });
      this.#dispatch();
    });
  }

  #leave(lane: Lane): void {
    this.#busy[lane]--;
    this.#dispatch();
  }

  #dispatch(): void {
    const { connections } = this.#options;
    const share = { urgent: connections, background: Math.max(connections - 1, 1) };
    for (const lane of ["urgent", "background"] as const) {
      for (const start of this.#waiting[lane]) {
        if (this.#busy[lane] >= share[lane] || this.#busy.urgent + this.#busy.background >= connections) break;
        this.#waiting[lane].delete(start);
        this.#busy[lane]++;
        start();
      }
    }
  }
}
