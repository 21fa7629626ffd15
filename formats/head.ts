import { isUtf8 } from "node:buffer";
import { asBuffer, decodeText } from "./charset.ts";
import { limits } from "./limits.ts";

const [LF, CR] = [0x0a, 0x0d];
/** Some mailers forget to indent a folded MIME parameter. */
const GOES_ON = String.raw`[ \t]|(?:boundary|charset|name|filename)=`;
const ANY_FIELD = fieldsNamed();
/** The escape character starts Japanese in ISO 2022, which has seven bits. */
const NOT_ASCII = /[\x1b\x80-\xff]/;

export interface Field {
  name: string;
  value: string;
}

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

/** As much of a message as its head may take. */
export function headRoom(message: Uint8Array): Uint8Array {
  return message.length > limits.headBytes ? message.subarray(0, limits.headBytes) : message;
}

/** Old Macs end lines with CR alone. Any other message is returned as it is. */
export function withLineFeeds(message: Uint8Array): Buffer {
  const buffer = asBuffer(message);
  return buffer.includes(LF) ? buffer : asBuffer(buffer.map((byte) => (byte === CR ? LF : byte)));
}

/** Finds the fields with these lower-case names, or all. Most of a head is of no use to a list, and costs time. */
export function fieldsNamed(names?: readonly string[]): RegExp {
  const name = names?.join("|").replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`) ?? "[!-9;-~]+";
  const [gap, value] = [String.raw`(?:[^\S\n]|\n(?=[ \t]))*`, String.raw`[^\n]*(?:\n(?=${GOES_ON})[^\n]*)*`];
  return new RegExp(String.raw`(?:^|\n(?!${GOES_ON}))(${name})${gap}:(${value})`, "g");
}

/** Reads the head of a message, or a head alone. Lines that are no header are passed over. */
export function parseHead(message: Uint8Array, wanted = ANY_FIELD): Head {
  return headOf(parseFields(message, wanted));
}

export function headOf(fields: readonly Field[]): Head {
  const head = new Map<string, string[]>();
  for (const { name, value } of fields) {
    const key = name.toLowerCase();
    const values = head.get(key);
    if (values) values.push(value);
    else head.set(key, [value]);
  }
  return head;
}

/** The headers in their order, with their names as written. */
export function parseFields(message: Uint8Array, wanted = ANY_FIELD): Field[] {
  const start = withLineFeeds(headRoom(message));
  const hasMark = start[0] === 0xef && start[1] === 0xbb && start[2] === 0xbf;
  const text = start.toString("latin1", hasMark ? 3 : 0, findBody(start).headEnd);
  const encoded = NOT_ASCII.test(text);
  const charset = encoded ? /\bcharset\s?=\s?"?([\w.:-]+)/i.exec(text)?.[1] : undefined;
  const fields: Field[] = [];
  wanted.lastIndex = 0;
  for (let field = wanted.exec(text); field; field = wanted.exec(text)) {
    const value = field[2] ?? "";
    const unfolded = value.includes("\n") ? value.replace(/\r?\n[ \t]*/g, " ") : value;
    fields.push({ name: field[1] ?? "", value: (encoded ? decodeHeaderBytes(unfolded, charset) : unfolded).trim() });
  }
  return fields;
}

/** Reads a header's bytes, given one to a character: as UTF-8 if they are valid as such, else in the body's charset. */
export function decodeHeaderBytes(latin1: string, bodyCharset?: string): string {
  if (!NOT_ASCII.test(latin1)) return latin1;
  const bytes = Buffer.from(latin1, "latin1");
  return decodeText(bytes, isUtf8(bytes) || /^utf-?(7|16|32)/i.test(bodyCharset ?? "") ? "" : bodyCharset);
}

/** The first value of a header, or the empty string. */
export function header(head: Head, name: string): string {
  return head.get(name)?.[0] ?? "";
}
