import { limits, printBytes } from "../../formats/limits.ts";
import { loginError, type Credentials, type Login } from "../login.ts";
import { SourceError } from "../source-error.ts";
import { Link } from "./link.ts";
import type { NntpOptions } from "./options.ts";
import { isUnsupported, linesOf, Wire, type Reply } from "./wire.ts";

const LOGIN_NEEDED = 480;
const TLS_NEEDED = 483;
/** Servers turn away one connection too many with the same codes as a wrong password. */
const BUSY = /too many|(connection|session) limit|max\w* .*connections|try (again )?later/i;

/** One connection, ready for reading: secured, logged in and in reader mode. */
export class Session {
  /** Commands that have turned out not to work here. */
  readonly lacks = new Set<string>();
  /** The headers in an overview's extra fields, once they have been asked for. */
  extraFields: (string | null)[] | undefined;
  readonly #link: Link;
  readonly #wire: Wire;
  readonly #tls: NntpOptions["tls"];
  readonly #login: Login;
  readonly #ended = new AbortController();

  constructor(options: NntpOptions, login: Login) {
    this.#link = new Link(options);
    this.#wire = new Wire(this.#link);
    this.#tls = options.tls;
    this.#login = login;
  }

  get address(): string {
    return this.#link.address;
  }

  get reusable(): boolean {
    return this.#link.usable && !this.#wire.hasUnread;
  }

  /** MODE READER, STARTTLS and AUTHINFO go in that order (RFC 4642, section 2.2.2; RFC 4643, section 2.2). */
  async open(): Promise<void> {
    await this.#link.opened();
    if (this.#tls === "implicit") await this.#link.secure();
    const greeting = await this.#wire.receive();
    if (greeting.code !== 200 && greeting.code !== 201) throw this.#turnedAway("the connection", greeting);
    let capabilities = await this.#capabilities();
    const mode = capabilities?.has("READER") ? undefined : await this.#send("MODE READER");
    if (this.#tls === "starttls") await this.#startTls();
    // Without waiting to be asked, since a server may hide groups from strangers and not say so.
    const loggedIn = await this.#logIn();
    if (mode?.code === LOGIN_NEEDED || mode?.code === TLS_NEEDED) await this.ask("MODE READER");
    if (capabilities && (mode || loggedIn || this.#tls === "starttls")) capabilities = await this.#capabilities();
    if (capabilities && !capabilities.has("OVER")) this.lacks.add("OVER");
  }

  async ask(command: string): Promise<Reply> {
    const [reply] = await this.askAll([command]);
    if (!reply || reply.cut) throw this.tooLong(command);
    return reply;
  }

  /** Pipelines commands, which must be safe to repeat: when the server asks for a login, all are sent once more. */
  async askAll(commands: readonly string[], maxBytes?: number): Promise<Reply[]> {
    let replies = await this.#wire.exchange(commands, maxBytes);
    const withCode = (wanted: number): Reply | undefined => replies.find(({ code }) => code === wanted);
    if (withCode(LOGIN_NEEDED)) {
      if (!(await this.#logIn())) {
        const message = `${this.address} needs a login. Set "user" and "password", or add a line to ~/.authinfo.`;
        throw new SourceError("auth", message, { wholeServer: !isForGroup(commands), permanent: true });
      }
      replies = await this.#wire.exchange(commands, maxBytes);
    }
    const [denied, insecure] = [withCode(LOGIN_NEEDED), withCode(TLS_NEEDED)];
    if (insecure) throw this.#needsTls(insecure);
    if (!denied) return replies;
    const message = `${this.address} still answers ${this.#wire.quote(denied)} after our login. Check the account's rights.`;
    throw new SourceError("auth", message, { wholeServer: !isForGroup(commands), permanent: true });
  }

  /** Sends a piece of an article, after the server has asked for it. */
  upload(piece: Uint8Array): Promise<void> {
    return this.#link.upload(piece);
  }

  endUpload(): Promise<Reply> {
    return this.#send(".");
  }

  refusal(what: string, reply: Reply): SourceError {
    return new SourceError("refused", `${this.address} refused ${what} with ${this.#wire.quote(reply)}.`);
  }

  tooLong(command: string): SourceError {
    const limit = printBytes(limits.messageBytes);
    return new SourceError("broken", `${this.address} answered ${command} with more than the limit of ${limit}.`);
  }

  setIdle(idle: boolean): void {
    this.#link.keepProcessAlive(!idle);
  }

  quit(): void {
    this.#link.write("QUIT\r\n");
    this.destroy();
  }

  destroy(reason?: unknown): void {
    this.#ended.abort(reason);
    this.#link.destroy(reason);
  }

  async #send(command: string): Promise<Reply> {
    const [reply] = await this.#wire.exchange([command], limits.nntpLineBytes);
    if (!reply || reply.cut) throw this.#link.fault("broken", "sent a reply without end.");
    return reply;
  }

  async #capabilities(): Promise<Set<string> | undefined> {
    const reply = await this.#send("CAPABILITIES");
    if (reply.code !== 101) return undefined;
    return new Set((await linesOf(reply)).map((line) => line.replace(/\s.*/, "").toUpperCase()));
  }

  async #startTls(): Promise<void> {
    const reply = await this.#send("STARTTLS");
    if (reply.code !== 382) {
      const advice = 'Try "tls: implicit"; "tls: none" sends everything in the clear.';
      throw this.#link.fault("refused", `refused STARTTLS with ${this.#wire.quote(reply)}. ${advice}`);
    }
    // Anyone on the way could have put it there, and it would pass for a reply under TLS.
    if (this.#wire.hasUnread) throw this.#link.fault("broken", "sent plain text after agreeing to start TLS.");
    await this.#link.secure();
  }

  #logIn(): Promise<boolean> {
    return this.#login.use(this.#ended.signal, (credentials) => this.#authinfo(credentials));
  }

  async #authinfo({ user, password }: Credentials): Promise<void> {
    this.#wire.secret = password;
    let reply = await this.#send(`AUTHINFO USER ${user}`);
    // The server has no logins, or knows us already. If it does want one, it says 480 later.
    if (isUnsupported(reply) && !BUSY.test(reply.text)) return;
    if (reply.code === 381) {
      if (password === undefined) {
        const advice = 'Set "password" or "passwordCommand", or add a line to ~/.authinfo.';
        throw loginError(`${this.address} needs a password for ${user}. ${advice}`);
      }
      reply = await this.#send(`AUTHINFO PASS ${password}`);
    }
    if (reply.code === 281) return;
    if (reply.code === TLS_NEEDED) throw this.#needsTls(reply);
    if (reply.code === 403 || reply.code === 503 || BUSY.test(reply.text)) throw this.#turnedAway("the login", reply);
    const words = this.#wire.quote(reply);
    throw loginError(`${this.address} refused the login of ${user} with ${words}. Check the user and password.`);
  }

  #turnedAway(what: string, reply: Reply): SourceError {
    return this.#link.fault("refused", `refused ${what} with ${this.#wire.quote(reply)}.`);
  }

  #needsTls(reply: Reply): SourceError {
    return this.#link.fault("refused", `wants TLS (${this.#wire.quote(reply)}). Set "tls" to starttls or implicit.`);
  }
}

/** A server may protect some groups and leave the others open. */
function isForGroup([first = ""]: readonly string[]): boolean {
  return /^(GROUP|ARTICLE) /.test(first);
}
