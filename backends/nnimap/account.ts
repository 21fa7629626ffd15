import { EventEmitter, setMaxListeners } from "node:events";
import { Login, loginError, type Credentials } from "../login.ts";
import { addressOf, readAuthorities } from "../remote-options.ts";
import { SourceError } from "../source-error.ts";
import type { ImapOptions } from "./options.ts";
import { Session } from "./session.ts";

/** Opens sessions, emitting `login` for each, and ends them all when it is closed. */
export class Account extends EventEmitter<{ login: [] }> {
  readonly options: ImapOptions;
  readonly #login: Login;
  readonly #closing = new AbortController();

  constructor(options: ImapOptions, now: () => number) {
    super();
    this.options = options;
    this.#login = new Login(options, ["imap", "imaps"], now);
    this.setMaxListeners(0);
    setMaxListeners(0, this.closed);
  }

  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  async connect(signal: AbortSignal, { qresync } = { qresync: true }): Promise<Session> {
    const { options } = this;
    const tls = { ca: await readAuthorities(options), rejectUnauthorized: true };
    let session: Session | undefined;
    const send = async ({ user, password }: Credentials): Promise<void> => {
      if (password === undefined) throw this.#noLogin();
      const auth = options.tokenCommand ? { user, accessToken: password } : { user, pass: password };
      const opening = this.#own(new Session(options, { auth, tls, qresync }));
      session = opening;
      await opening.until(signal, () => opening.connect());
    };
    await this.#login.use(signal, send).catch((error: unknown) => {
      // A token runs out in time, so one that is refused earns one more run of its command.
      const stale = session && options.tokenCommand && error instanceof SourceError && error.fault === "auth";
      if (!stale) throw error;
      return this.#login.use(signal, send);
    });
    if (!session) throw this.#noLogin();
    this.emit("login");
    return session;
  }

  close(): void {
    const message = `The connection to ${addressOf(this.options)} was closed.`;
    this.#closing.abort(new SourceError("offline", message, { wholeServer: true }));
  }

  #own(session: Session): Session {
    this.closed.throwIfAborted();
    const end = (): void => session.close(this.closed.reason);
    this.closed.addEventListener("abort", end);
    session.client.once("close", () => this.closed.removeEventListener("abort", end));
    return session;
  }

  #noLogin(): SourceError {
    const advice = 'Set "user" and "password", "passwordCommand" or "tokenCommand", or add it to ~/.authinfo.';
    return loginError(`There is no login for ${addressOf(this.options)}. ${advice}`);
  }
}
