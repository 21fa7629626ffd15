import { connect, isIP, type Socket } from "node:net";
import { setImmediate } from "node:timers/promises";
import { connect as connectTls } from "node:tls";
import { codeOf } from "../../formats/errors.ts";
import { addressOf, readAuthorities, type RemoteOptions } from "../remote-options.ts";
import { SourceError, type SourceFault } from "../source-error.ts";

/** Each byte earns the server this many milliseconds, so one that sends under 1 KB a second runs out of time. */
const TIME_PER_BYTE = 1;
const EVENTS = ["connect", "secureConnect", "readable", "drain", "end", "close"];

/** The server closed a connection that had been open, so a new one may do better. */
export class LinkLost extends SourceError {
  constructor(message: string) {
    super("offline", message, { wholeServer: true });
  }
}

/** A socket on which every wait has a deadline. */
export class Link {
  /** The host and port, for messages. */
  readonly address: string;
  readonly #options: RemoteOptions;
  #socket: Socket;
  #stage: "connecting" | "securing" | "open" = "connecting";
  #failure: unknown;
  #allowance: number;
  #waiting: (() => void) | undefined;
  readonly #wake = (): void => this.#waiting?.();

  constructor(options: RemoteOptions) {
    const { host, port } = options;
    this.address = addressOf(options);
    this.#options = options;
    this.#allowance = options.timeout;
    this.#socket = this.#watch(connect({ host, port, noDelay: true }), "connect");
  }

  get usable(): boolean {
    return !this.#socket.destroyed && !this.#socket.readableEnded;
  }

  get hasUnread(): boolean {
    return this.#socket.readableLength > 0;
  }

  async opened(): Promise<void> {
    while (this.#stage !== "open") await this.#wait();
  }

  /** Starts TLS, and verifies the certificate and the name in it. */
  async secure(): Promise<void> {
    const { host } = this.#options;
    const ca = await readAuthorities(this.#options);
    const socket = this.#socket;
    if (!this.usable) throw this.#failure ?? this.#closed();
    for (const event of EVENTS) socket.off(event, this.#wake);
    this.#stage = "securing";
    const servername = isIP(host) ? undefined : host;
    this.#socket = this.#watch(connectTls({ socket, host, servername, ca, rejectUnauthorized: true }), "secureConnect");
    await this.opened();
  }

  /** Sends text, and gives the server its full time to answer. */
  write(text: string | Uint8Array): void {
    this.#allowance = this.#options.timeout;
    if (this.#socket.writable) this.#socket.write(text);
  }

  /** Sends bytes, and waits until there is room for more. */
  async upload(bytes: Uint8Array): Promise<void> {
    this.write(bytes);
    await setImmediate();
    while (this.#socket.writableNeedDrain || !this.usable) await this.#wait();
  }

  /** The next bytes, one to a character. */
  async read(): Promise<string> {
    for (;;) {
      const chunk: unknown = this.#failure ? null : this.#socket.read();
      if (Buffer.isBuffer(chunk)) {
        this.#allowance = Math.min(this.#options.timeout, this.#allowance + chunk.length * TIME_PER_BYTE);
        return chunk.toString("latin1");
      }
      await this.#wait();
    }
  }

  keepProcessAlive(keep: boolean): void {
    if (keep) this.#socket.ref();
    else this.#socket.unref();
  }

  /** Drops the connection. Whoever waits on it gets `reason`. */
  destroy(reason: unknown = this.#closed()): void {
    this.#failure ??= reason;
    this.#socket.destroy();
    this.#wake();
  }

  /** A fault of the connection, which holds for every group. */
  fault(fault: SourceFault, words: string): SourceError {
    return new SourceError(fault, `${this.address} ${words}`, { wholeServer: true });
  }

  #watch(socket: Socket, readyEvent: string): Socket {
    socket.once(readyEvent, () => (this.#stage = "open"));
    socket.on("error", (error) => this.destroy(this.#explain(error)));
    for (const event of EVENTS) socket.on(event, this.#wake);
    return socket;
  }

  async #wait(): Promise<void> {
    if (!this.usable) throw this.#failure ?? this.#closed();
    const start = performance.now();
    const timer = setTimeout(() => this.destroy(this.#late()), Math.max(this.#allowance, 0));
    await new Promise<void>((resolve) => (this.#waiting = resolve));
    clearTimeout(timer);
    this.#allowance -= performance.now() - start;
  }

  #late(): SourceError {
    const seconds = this.#options.timeout / 1000;
    return this.fault("offline", `timed out after ${seconds} s. Check "port" and "tls", or raise "timeout".`);
  }

  #closed(): SourceError {
    return new LinkLost(`${this.address} closed the connection.`);
  }

  #explain(error: Error): SourceError {
    const code = codeOf(error) ?? error.message;
    if (this.#stage === "open") return new LinkLost(`The connection to ${this.address} broke (${code}).`);
    if (this.#stage === "connecting") {
      return this.fault("offline", `cannot be reached (${code}). Check the network, "host" and "port".`);
    }
    if (/^(ERR_SSL|ECONN|EPIPE|EPROTO|ETIMEDOUT)/.test(code)) {
      return this.fault("offline", `did not complete the TLS handshake (${code}). Check "port" and "tls".`);
    }
    const advice = `Check "host", or name the server's own authority in "ca".`;
    return this.fault("refused", `has a TLS certificate that cannot be trusted (${error.message}). ${advice}`);
  }
}
