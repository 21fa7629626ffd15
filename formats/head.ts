import { asBuffer, decodeText } from "./charset.ts";
import { limits } from "./limits.ts";

const [LF, CR] = [0x0a, 0x0d];

/** A message's headers by lower-case name: unfolded and read as text, with encoded words left as they are. */
export type Head = ReadonlyMap<string, readonly string[]>;

/** Where the head ends and where the body starts. Without an empty line, all is head. */
export function findBody(message: Uint8Array): { headEnd: number; bodyStart: number } {
  const buffer = asBuffer(message);
  for (let line = 0; ;) {
    if (buffer[line] === LF) return { headEnd: line, bodyStart: line + 1 };
    if (buffer[line] === CR && buffer[line + 1] === LF) return { headEnd: line, bodyStart: line + 2 };
    line = buffer.indexOf(LF, line) + 1;
    if (line === 0) return { headEnd: buffer.length, bodyStart: buffer.length };
  }
}

/** Reads the head of a message, or a head alone. Lines that are no header are passed over. */
export function parseHead(message: Uint8Array): Head {
  const start = asBuffer(message).subarray(0, limits.headBytes);
  const text = start.toString("latin1", 0, findBody(start).headEnd);
  const eightBit = /[\x80-\xff]/.test(text);
  const charset = eightBit ? /\bcharset\s?=\s?"?([\w.:-]+)/i.exec(text)?.[1] : undefined;
  const head = new Map<string, string[]>();
  for (const field of text.split(/\n(?![ \t])/)) {
    const colon = field.indexOf(":");
    const name = field.slice(0, Math.max(colon, 0)).trimEnd().toLowerCase();
    if (!/^[!-~]+$/.test(name)) continue;
    const unfolded = field.slice(colon + 1).replace(/\r?\n[ \t]+/g, " ");
    const value = (eightBit ? decodeHeaderBytes(unfolded, charset) : unfolded).trim();
    const values = head.get(name);
    if (values) values.push(value);
    else head.set(name, [value]);
  }
  return head;
}

/** Reads a header's bytes, given one to a character: as UTF-8 if they are valid as such, else in the body's charset. */
export function decodeHeaderBytes(latin1: string, bodyCharset?: string): string {
  if (!/[\x80-\xff]/.test(latin1)) return latin1;
  const bytes = Buffer.from(latin1, "latin1");
  const utf8 = bytes.toString();
  return utf8.includes("\ufffd")
    ? decodeText(bytes, /^utf-?(16|32)/i.test(bodyCharset ?? "") ? "" : bodyCharset)
    : utf8;
}

/** The first value of a header, or the empty string. */
export function header(head: Head, name: string): string {
  return head.get(name)?.[0] ?? "";
}
