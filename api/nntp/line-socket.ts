import type { Socket } from "node:net";
import { TLSSocket, type SecureContext } from "node:tls";
import type { Clock } from "../../daemon/clock.ts";
import { limits } from "../../formats/limits.ts";

export const OVERLONG = Symbol("overlong");
const LF = 0x0a;

/** A client's connection. It is read only when a line is wanted, and written only as fast as the client reads. */
export class LineSocket {
  readonly #clock: Clock;
  #socket: Socket;
  #unread = Buffer.alloc(0);
  #wake = (): void => {};

  constructor(socket: Socket, clock: Clock) {
    this.#clock = clock;
    this.#socket = socket.on("error", () => socket.destroy());
  }

  get encrypted(): boolean {
    return this.#socket instanceof TLSSocket;
  }

  get closed(): boolean {
    return this.#socket.destroyed;
  }

  /** What the client has sent ahead is dropped, since anyone could have added it (RFC 4642, section 2.2.2). */
  startTls(secureContext: SecureContext): void {
    this.#unread = Buffer.alloc(0);
    const secure = new TLSSocket(this.#socket, { isServer: true, secureContext });
    this.#socket = secure.on("error", () => secure.destroy());
  }

  /** Null when the client has left, or has sent no whole line in time. */
  async readLine(seconds: number): Promise<string | typeof OVERLONG | null> {
    let [dropped, isLate] = [0, false];
    const callOff = this.#clock.after(seconds * 1000, () => {
      isLate = true;
      this.#wake();
    });
    try {
      while (!isLate && !this.closed) {
        const end = this.#unread.indexOf(LF) + 1;
        if (end > 0) {
          const line = this.#unread.subarray(0, end);
          this.#unread = this.#unread.subarray(end);
          return dropped + end > limits.nntpCommandBytes ? OVERLONG : line.toString().trim();
        }
        if (this.#unread.length > limits.nntpCommandBytes) {
          dropped += this.#unread.length;
          this.#unread = Buffer.alloc(0);
        }
        const chunk = this.#socket.read() as Buffer | null;
        if (chunk) this.#unread = Buffer.concat([this.#unread, chunk]);
        else if (this.#socket.readableEnded) break;
        else await this.#until("readable", "end", "close");
      }
      return null;
    } finally {
      callOff();
    }
  }

  /** Resolves once the system has taken the bytes. A client that leaves them waiting too long is dropped. */
  async write(data: string | Uint8Array): Promise<void> {
    if (this.closed) return;
    const callOff = this.#clock.after(limits.readerStallSeconds * 1000, () => this.destroy());
    const written = this.#until("close");
    this.#socket.write(data, this.#wake);
    await written;
    callOff();
  }

  /** Closing with input unread would reset the connection, and the client could lose the last replies. */
  async end(): Promise<void> {
    if (this.closed) return;
    const callOff = this.#clock.after(limits.readerStallSeconds * 1000, () => this.destroy());
    this.#socket.end().resume();
    await this.#until("close");
    callOff();
  }

  destroy(): void {
    this.#socket.destroy();
  }

  async #until(...events: string[]): Promise<void> {
    const socket = this.#socket;
    const woken = new Promise<void>((resolve) => (this.#wake = () => resolve()));
    const wake = this.#wake;
    for (const event of events) socket.on(event, wake);
    await woken;
    for (const event of events) socket.off(event, wake);
  }
}
