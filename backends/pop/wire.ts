import { setImmediate } from "node:timers/promises";
import { decodeHeaderBytes } from "../../formats/head.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import type { Link } from "../nntp/link.ts";
import { withoutSecret } from "../secret.ts";

export interface Status {
  ok: boolean;
  /** The whole line, fit for an error message. */
  words: string;
}

/** Among CRLF lines a bare LF is content, so a dot after it ends nothing. */
const CLOSING_DOT = /(?<=^|\n)\.\r\n/;

/** Commands and replies (RFC 1939, section 3). */
export class Wire {
  /** Kept out of quotations, in case the server echoes it. */
  secret: string | undefined;
  readonly #link: Link;
  #unread = "";

  constructor(link: Link) {
    this.#link = link;
  }

  get hasUnread(): boolean {
    return this.#unread !== "" || this.#link.hasUnread;
  }

  ask(command: string): Promise<Status> {
    if (/[\0\r\n]/.test(command)) throw this.#link.fault("refused", "was not sent a command that holds a line break.");
    this.#link.write(`${command}\r\n`);
    return this.status();
  }

  async status(): Promise<Status> {
    await this.#fillLine(limits.popLineBytes);
    const line = decodeHeaderBytes(this.#take(this.#unread.indexOf("\n") + 1));
    const words = JSON.stringify(withoutSecret(line, this.secret).trim().slice(0, 200));
    if (!/^(\+OK|-ERR)/.test(line)) throw this.#link.fault("broken", `sent ${words}, which is not POP3. Check "port".`);
    return { ok: line.startsWith("+"), words };
  }

  /** The lines that follow a status, unstuffed and each ending in LF. Every other byte is as it was sent. */
  async block(maxBytes: number): Promise<Buffer> {
    const runs: Buffer[] = [];
    for (let room = maxBytes; ; await setImmediate()) {
      await this.#fillLine(room, maxBytes);
      const closing = CLOSING_DOT.exec(this.#unread);
      const lines = this.#take(closing?.index ?? this.#unread.lastIndexOf("\n") + 1);
      room -= lines.length;
      runs.push(Buffer.from(lines.replaceAll("\r\n", "\n").replace(/(^|\n)\.(?!\n)/g, "$1"), "latin1"));
      if (!closing) continue;
      this.#take(closing[0].length);
      return Buffer.concat(runs);
    }
  }

  async #fillLine(room: number, limit = room): Promise<void> {
    for (let latest = this.#unread; !latest.includes("\n"); this.#unread += latest) {
      if (this.#unread.length > room)
        throw this.#link.fault("broken", `sent a reply of more than ${printBytes(limit)}.`);
      latest = await this.#link.read();
    }
  }

  #take(length: number): string {
    const taken = this.#unread.slice(0, length);
    this.#unread = this.#unread.slice(length);
    return taken;
  }
}
