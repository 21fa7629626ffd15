import { ImapFlow, type ImapFlowError, type ImapFlowOptions, type MailboxObject } from "imapflow";
import { limits } from "../../formats/limits.ts";
import { SourceError } from "../source-error.ts";
import { CommandRefused, explainCommand, explainOpening, overlongLine, SessionLost, timedOut } from "./failures.ts";
import { LONGEST_IDLE, type ImapOptions } from "./options.ts";

/** A server that sends fewer bytes than this in each millisecond runs out of time. */
const SLOWEST_DOWNLOAD = 1;
/** The progress of an upload cannot be seen, so it gets the time that it would take at this rate. */
const SLOWEST_UPLOAD = 10;

/** One connection, on which every command has a deadline and every failure is a `SourceError`. */
export class Session {
  readonly client: ImapFlow;
  readonly #options: ImapOptions;
  readonly #opened = new Set<string>();
  readonly #secret: string | undefined;
  #ended: unknown;
  /** imapflow answers some refusals with a bare `false`, and tells the cause only to its log. */
  #logged: ImapFlowError | undefined;

  constructor(options: ImapOptions, own: Pick<ImapFlowOptions, "auth" | "tls" | "qresync">) {
    const { host, port, tls, timeout } = options;
    const note = (entry: { err?: ImapFlowError }): void => void (this.#logged = entry.err ?? this.#logged);
    const ignore = (): void => {};
    const logger = { debug: ignore, info: ignore, warn: note, error: note, fatal: note, isLevelEnabled: () => false };
    this.#options = options;
    this.#secret = own.auth?.pass ?? own.auth?.accessToken;
    this.client = new ImapFlow({
      ...own,
      host,
      port,
      secure: tls === "implicit",
      // Left unset, it would log in unencrypted where STARTTLS is not offered.
      doSTARTTLS: tls === "starttls",
      logger,
      clientInfo: { name: "tidings", version: false, vendor: false, "support-url": false },
      disableAutoIdle: true,
      maxLineLength: limits.imapLineBytes,
      maxLiteralSize: 2 * limits.messageBytes,
      // Our own deadlines come first. The last one closes a connection that is not used.
      connectionTimeout: 2 * timeout,
      greetingTimeout: 2 * timeout,
      socketTimeout: LONGEST_IDLE + 2 * timeout,
    });
    this.client.on("error", (error) => this.close(overlongLine(error, options)));
  }

  get usable(): boolean {
    return this.client.usable;
  }

  get isGmail(): boolean {
    return this.client.capabilities.has("X-GM-EXT-1");
  }

  /** For extensions that RFC 9051 made part of IMAP4rev2. */
  offers(extension: "MOVE" | "UIDPLUS"): boolean {
    const { capabilities, enabled } = this.client;
    return capabilities.has(extension) || enabled.has("IMAP4REV2");
  }

  async connect(): Promise<void> {
    try {
      await this.#inTime(this.client.connect(), 0);
    } catch (error) {
      this.client.close();
      throw this.#ended ?? explainOpening(error as ImapFlowError, this.#options, this.#secret);
    }
  }

  /** Runs a command of imapflow's. `action` says what it does, as in "refused to ...". */
  async run<Result>(
    action: string,
    command: (client: ImapFlow) => Promise<Result | false | undefined>,
    uploadBytes = 0,
  ): Promise<Result> {
    this.#logged = undefined;
    try {
      const result = await this.#inTime(command(this.client), uploadBytes);
      if (result === false || result === undefined) throw this.#logged ?? new Error("no answer");
      return result;
    } catch (error) {
      const failure =
        error instanceof SourceError ? error : explainCommand(error as ImapFlowError, action, this.#options);
      if (failure.wholeServer) this.client.close();
      throw this.#ended ?? failure;
    }
  }

  /** Selects a folder anew, so that the result is up to date. Opened to read, nothing in it can change by our doing. */
  async open(folder: string, purpose: "read" | "write"): Promise<MailboxObject> {
    const wasOpened = this.#opened.delete(folder);
    try {
      const readOnly = purpose === "read";
      const mailbox = await this.run(`open "${folder}"`, (client) => client.mailboxOpen(folder, { readOnly }));
      this.#opened.add(folder);
      return mailbox;
    } catch (error) {
      if (!wasOpened || !(error instanceof CommandRefused)) throw error;
      // Dovecot holds on to a folder that was made anew behind a session's back, and refuses it to that session.
      this.close();
      throw new SessionLost(error.message);
    }
  }

  /** Finds out whether the server is still there. */
  async ping(): Promise<void> {
    await this.run("answer", (client) => client.noop().then(() => client.usable));
  }

  /** Drops the connection. Whoever waits on it gets `reason`. */
  close(reason?: unknown): void {
    this.#ended ??= reason;
    this.client.close();
  }

  /** Drops the connection if the signal comes before the work is done. */
  async until<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    signal.throwIfAborted();
    const abort = (): void => this.close(signal.reason);
    signal.addEventListener("abort", abort);
    try {
      return await work();
    } finally {
      signal.removeEventListener("abort", abort);
    }
  }

  async #inTime<Result>(command: Promise<Result>, uploadBytes: number): Promise<Result> {
    const { timeout } = this.#options;
    const received = (): number => this.client.stats().received;
    let before = received();
    const extend = (): void => {
      before = received();
      timer.refresh();
    };
    const judge = (): void =>
      received() - before >= timeout * SLOWEST_DOWNLOAD ? extend() : this.close(timedOut(this.#options));
    const timer = setTimeout(judge, timeout + uploadBytes / SLOWEST_UPLOAD);
    this.client.on("response", extend);
    try {
      return await command;
    } finally {
      this.client.off("response", extend);
      clearTimeout(timer);
    }
  }
}
