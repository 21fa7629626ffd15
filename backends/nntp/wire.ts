import { setImmediate } from "node:timers/promises";
import { decodeHeaderBytes } from "../../formats/head.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import { withoutSecret } from "../secret.ts";
import { SourceError } from "../source-error.ts";
import { LinkLost, type Link } from "./link.ts";

export interface Reply {
  code: number;
  /** The rest of the status line. */
  text: string;
  /** The lines that follow, in runs of whole lines: one byte to a character, unstuffed, each ending in LF. */
  block: string[];
  /** The block was over the limit, so this is only its start, and the connection is closed. */
  cut: boolean;
}

/** RFC 3977, appendix C. A block follows 211 too, but only after LISTGROUP. */
const HAS_BLOCK = new Set([100, 101, 215, 220, 221, 222, 224, 225, 230, 231]);
const CLOSING_DOT = /(?<=^|\n)\.\r?\n/;
/** Among an article's CRLF lines, a bare LF is content. */
const CLOSING_DOT_OF_ARTICLE = /(?<=^|\n)\.\r\n/;

/** Commands and replies (RFC 3977, section 3.1). */
export class Wire {
  readonly link: Link;
  /** Kept out of quotations, in case the server echoes it. */
  secret: string | undefined;
  #unread = "";

  constructor(link: Link) {
    this.link = link;
  }

  /** The server has sent more than it was asked for. */
  get hasUnread(): boolean {
    return this.#unread !== "" || this.link.hasUnread;
  }

  /** Sends the commands at once and reads their replies, up to one that is cut. */
  async exchange(commands: readonly string[], maxBytes: number = limits.messageBytes): Promise<Reply[]> {
    if (commands.some((command) => /[\0\r\n]/.test(command))) {
      throw new SourceError("refused", `A command for ${this.link.address} holds a line break, so it was not sent.`);
    }
    this.link.write(commands.map((command) => `${command}\r\n`).join(""));
    const replies: Reply[] = [];
    for (const command of commands) {
      const reply = await this.receive(command, maxBytes);
      replies.push(reply);
      if (reply.cut) break;
    }
    return replies;
  }

  async receive(command = "", maxBytes: number = limits.messageBytes): Promise<Reply> {
    if (!(await this.#fillLine(limits.nntpLineBytes))) {
      throw this.link.fault("broken", `sent a line of more than ${printBytes(limits.nntpLineBytes)}. Check "port".`);
    }
    const line = this.#take(this.#unread.indexOf("\n") + 1);
    const [, digits, text = ""] = /^([1-5]\d\d)(?!\d)(.*)/s.exec(line) ?? [];
    if (digits === undefined)
      throw this.link.fault("broken", `sent ${this.quote(line)}, which is not NNTP. Check "port".`);
    const reply: Reply = { code: Number(digits), text: text.trim(), block: [], cut: false };
    if (reply.code === 400 || reply.code === 205) {
      throw new LinkLost(`${this.link.address} closed the connection with ${this.quote(line)}.`);
    }
    if (HAS_BLOCK.has(reply.code) || (reply.code === 211 && command.startsWith("LISTGROUP"))) {
      const closingDot = reply.code === 220 && line.endsWith("\r\n") ? CLOSING_DOT_OF_ARTICLE : CLOSING_DOT;
      reply.cut = !(await this.#readBlock(reply.block, closingDot, maxBytes));
      if (reply.cut) this.link.destroy();
    }
    return reply;
  }

  /** The server's words, fit for an error message. */
  quote(words: Reply | string): string {
    const text = decodeHeaderBytes(typeof words === "string" ? words : `${words.code} ${words.text}`);
    return JSON.stringify(withoutSecret(text, this.secret).trim().slice(0, 200));
  }

  async #readBlock(block: string[], closingDot: RegExp, maxBytes: number): Promise<boolean> {
    for (let room = maxBytes; room >= 0 && (await this.#fillLine(room)); await setImmediate()) {
      const closing = closingDot.exec(this.#unread);
      const lines = this.#take(closing?.index ?? this.#unread.lastIndexOf("\n") + 1);
      room -= lines.length;
      block.push(lines.replaceAll("\r\n", "\n").replace(/(^|\n)\./g, "$1"));
      if (closing) {
        this.#take(closing[0].length);
        return true;
      }
    }
    return false;
  }

  /** Reads until there is a whole line. False when it would be longer than `maxBytes`. */
  async #fillLine(maxBytes: number): Promise<boolean> {
    for (let latest = this.#unread; !latest.includes("\n"); this.#unread += latest) {
      if (this.#unread.length > maxBytes) return false;
      latest = await this.link.read();
    }
    return true;
  }

  #take(length: number): string {
    const taken = this.#unread.slice(0, length);
    this.#unread = this.#unread.slice(length);
    return taken;
  }
}

/** Visits the lines of a block that are not empty, and lets other work run between its runs. */
export async function eachLine({ block }: Reply, visit: (line: string) => void): Promise<void> {
  for (const run of block) {
    for (const line of run.split("\n")) if (line !== "") visit(line);
    await setImmediate();
  }
}

export async function linesOf(reply: Reply): Promise<string[]> {
  const lines: string[] = [];
  await eachLine(reply, (line) => lines.push(line));
  return lines;
}

export function bytesOf({ block }: Reply): Buffer {
  const bytes = Buffer.alloc(block.reduce((length, run) => length + run.length, 0));
  let offset = 0;
  for (const run of block) offset += bytes.write(run, offset, "latin1");
  return bytes;
}

/** The server does not know the command, or does not offer it to us. */
export function isUnsupported({ code }: Reply): boolean {
  return code >= 500;
}

/** There is no such article, or none in the range. */
export function isAbsent({ code }: Reply): boolean {
  return [420, 421, 423, 430].includes(code);
}
