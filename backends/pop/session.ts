import { limits } from "../../formats/limits.ts";
import { loginError, type Credentials, type Login } from "../login.ts";
import { Link } from "../nntp/link.ts";
import type { SourceError } from "../source-error.ts";
import type { PopOptions } from "./options.ts";
import { Wire, type Status } from "./wire.ts";

export interface Listed {
  /** Good for this session only. */
  number: number;
  bytes: number;
  /** Lasts over sessions. Undefined when the server has no UIDL. */
  uid: string | undefined;
}

/** Refusals that say nothing about the password: the codes of RFC 2449 and 3206, and the words of older servers. */
const BUSY =
  /\[(IN-USE|LOGIN-DELAY|SYS\/TEMP)|\block(ed)? (mail|busy)|(drop|box).* (locked|busy)|in use|try (again )?later/i;

/** One visit to a maildrop (RFC 1939). Nothing is deleted unless `commit` is reached. */
export class PopSession {
  readonly #link: Link;
  readonly #wire: Wire;

  /** Lends a session that is secured and logged in, and hangs up afterwards. */
  static async visit(
    options: PopOptions,
    login: Login,
    signal: AbortSignal,
    work: (session: PopSession) => Promise<void>,
  ): Promise<void> {
    signal.throwIfAborted();
    const link = new Link(options);
    const hangUp = (): void => link.destroy(signal.reason);
    signal.addEventListener("abort", hangUp);
    try {
      const session = new PopSession(link);
      await session.#secure(options.tls);
      if (!(await login.use(signal, (credentials) => session.#logIn(credentials))))
        throw loginError(`${link.address} needs a login. Set "user" and "password", or add a line to ~/.authinfo.`);
      await work(session);
    } finally {
      signal.removeEventListener("abort", hangUp);
      link.destroy();
    }
  }

  private constructor(link: Link) {
    this.#link = link;
    this.#wire = new Wire(link);
  }

  async list(): Promise<Listed[]> {
    await this.#demand("LIST");
    const sizes = await this.#table();
    const uids = (await this.#wire.ask("UIDL")).ok ? await this.#table() : undefined;
    return Array.from(sizes, ([number, size]) => ({
      number,
      bytes: Number.parseInt(size) || 0,
      uid: uids?.get(number),
    }));
  }

  /** The message with LF line ends, or the words with which the server withholds it. */
  async retrieve({ number }: Listed): Promise<Buffer | string> {
    const { ok, words } = await this.#wire.ask(`RETR ${number}`);
    // Stuffed dots make a message longer than its listed size.
    return ok ? this.#wire.block(2 * limits.messageBytes) : words;
  }

  delete({ number }: Listed): Promise<void> {
    return this.#demand(`DELE ${number}`);
  }

  /** Ends the session. Once this resolves, the deleted messages are gone. */
  commit(): Promise<void> {
    return this.#demand("QUIT");
  }

  async #secure(tls: PopOptions["tls"]): Promise<void> {
    await this.#link.opened();
    if (tls === "implicit") await this.#link.secure();
    const greeting = await this.#wire.status();
    if (!greeting.ok) throw this.#refusal("the connection", greeting);
    if (tls !== "starttls") return;
    const { ok, words } = await this.#wire.ask("STLS");
    const advice = 'Try "tls: implicit"; "tls: none" sends everything in the clear.';
    if (!ok) throw this.#link.fault("refused", `refused to start TLS with ${words}. ${advice}`);
    // Anyone on the way could have put it there, and it would pass for a reply under TLS.
    if (this.#wire.hasUnread) throw this.#link.fault("broken", "sent plain text after agreeing to start TLS.");
    await this.#link.secure();
  }

  async #logIn({ user, password }: Credentials): Promise<void> {
    const { address } = this.#link;
    const advice = 'Set "password" or "passwordCommand", or add a line to ~/.authinfo.';
    if (password === undefined) throw loginError(`${address} needs a password for ${user}. ${advice}`);
    this.#wire.secret = password;
    const named = await this.#wire.ask(`USER ${user}`);
    const status = named.ok ? await this.#wire.ask(`PASS ${password}`) : named;
    if (status.ok) return;
    if (BUSY.test(status.words)) throw this.#refusal("the login for now", status);
    throw loginError(`${address} refused the login of ${user} with ${status.words}. Check the user and password.`);
  }

  async #demand(command: string): Promise<void> {
    const status = await this.#wire.ask(command);
    if (!status.ok) throw this.#refusal(command, status);
  }

  async #table(): Promise<Map<number, string>> {
    const text = (await this.#wire.block(limits.popListBytes)).toString("latin1");
    return new Map(
      Array.from(text.matchAll(/^ *(\d{1,9})[ \t]+(\S.*)/gm), ([, number, value = ""]) => [
        Number(number),
        value.trim(),
      ]),
    );
  }

  #refusal(what: string, { words }: Status): SourceError {
    return this.#link.fault("refused", `refused ${what} with ${words}.`);
  }
}
