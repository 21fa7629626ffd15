import { asBuffer } from "../../formats/charset.ts";

export type Block = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** A status line, alone or with a block whose pieces are ready for the wire. */
export type Answer = string | [status: string, block: Block];

/** Ends a command. Its message is the status line. */
export class Rejection extends Error {
  override readonly name = "Rejection";
}

const PIECE = 64 * 1024;
const LF = 0x0a;

/** Lines as a block (RFC 3977, section 3.1.1), gathered into pieces that are worth a write. */
export async function* textBlock(lines: Iterable<string> | AsyncIterable<string>): AsyncGenerator<string> {
  let piece = "";
  for await (const line of lines) {
    piece += `${line.startsWith(".") ? "." : ""}${line}\r\n`;
    if (piece.length < PIECE) continue;
    yield piece;
    piece = "";
  }
  if (piece) yield piece;
}

/** Bytes as a block. NUL and a lone CR, which a block must not hold, become spaces; all else stays. */
export function* byteBlock(bytes: Uint8Array): Generator<Uint8Array> {
  const buffer = asBuffer(bytes);
  for (let [start, end] = [0, 0]; start < buffer.length; start = end) {
    end = start + PIECE + Number(buffer[start + PIECE] === LF);
    const text = buffer
      .toString("latin1", start, end)
      .replace(/\0|\r(?!\n)/g, " ")
      .replace(/\r?\n/g, "\r\n")
      .replaceAll("\n.", "\n..");
    const startsLine = start === 0 || buffer[start - 1] === LF;
    const isUnfinished = end >= buffer.length && !text.endsWith("\n");
    yield Buffer.from(`${startsLine && text.startsWith(".") ? "." : ""}${text}${isUnfinished ? "\r\n" : ""}`, "latin1");
  }
}

/** Someone's text, made safe for a status line or a field. */
export function flat(text: string): string {
  return text.replace(/[\x00-\x1f\x7f\x85\u2028\u2029]/g, " ");
}
