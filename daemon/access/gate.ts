import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { EventEmitter } from "node:events";
import type { Clock } from "../clock.ts";
import { Refusal } from "../refusal.ts";
import type { Store } from "../store/store.ts";
import { allTokens, deleteToken, insertToken, isToken } from "../store/tokens.ts";

export type Rights = "all" | "read";

const TICKET_LIFE = 120_000;
const FREE_FAILURES = 3;
const FAILURE_MEMORY = 60_000;
const [FIRST_DELAY, LONGEST_DELAY] = [250, 5000];

const digestOf = (secret: string): Buffer => createHash("sha256").update(secret).digest();
const newSecret = (): string => randomBytes(32).toString("base64url");

/** Decides, for every listener, what a token or password allows. */
export class Gate extends EventEmitter<{ revoked: [] }> {
  readonly #token: string;
  readonly #store: Store;
  readonly #clock: Clock;
  readonly #tickets = new Map<string, number>();
  #failures = { count: 0, at: 0 };

  constructor(token: string, store: Store, clock: Clock) {
    super();
    this.setMaxListeners(0);
    this.#token = token;
    this.#store = store;
    this.#clock = clock;
  }

  /** For a secret that was admitted before: it may have been revoked since. */
  rightsOf(secret: string): Rights | undefined {
    const digest = digestOf(secret);
    if (timingSafeEqual(digest, digestOf(this.#token))) return "all";
    return isToken(this.#store, digest) ? "read" : undefined;
  }

  /** A right secret is admitted at once, so that nobody can lock the user out. Repeated wrong ones wait for their answer. */
  async admit(secret: string): Promise<Rights | undefined> {
    const rights = this.rightsOf(secret);
    if (!rights) await this.#slowDown();
    return rights;
  }

  /** Good for one sign-in, soon. It can go in a URL, where the token must not. */
  newTicket(): string {
    const [ticket, now] = [newSecret(), this.#clock.now()];
    for (const [old, until] of this.#tickets) if (until < now) this.#tickets.delete(old);
    this.#tickets.set(ticket, now + TICKET_LIFE);
    return ticket;
  }

  /** Gives the token. */
  async redeem(ticket: string): Promise<string | undefined> {
    const isGood = (this.#tickets.get(ticket) ?? 0) > this.#clock.now();
    this.#tickets.delete(ticket);
    if (!isGood) await this.#slowDown();
    return isGood ? this.#token : undefined;
  }

  /** Only its hash is kept, so it is shown this once. */
  newReadToken(name: string): string {
    if (this.#has(name)) throw new Refusal("conflict", `There is already a token "${name}".`);
    const token = newSecret();
    insertToken(this.#store, { name, digest: digestOf(token), createdAt: this.#clock.now() });
    return token;
  }

  revoke(name: string): void {
    if (!this.#has(name)) throw new Refusal("unknown", `There is no token "${name}".`);
    deleteToken(this.#store, name);
    this.emit("revoked");
  }

  #has(name: string): boolean {
    return allTokens(this.#store).some((token) => token.name === name);
  }

  async #slowDown(): Promise<void> {
    const now = this.#clock.now();
    const count = now - this.#failures.at < FAILURE_MEMORY ? this.#failures.count + 1 : 1;
    this.#failures = { count, at: now };
    if (count <= FREE_FAILURES) return;
    const delay = Math.min(FIRST_DELAY * 2 ** (count - FREE_FAILURES - 1), LONGEST_DELAY);
    await new Promise<void>((resolve) => this.#clock.after(delay, resolve));
  }
}
