import { isUtf8 } from "node:buffer";
import { asBuffer, decodeText } from "./charset.ts";
import { limits } from "./limits.ts";

const [LF, CR] = [0x0a, 0x0d];
/** Some mailers forget to indent a folded MIME parameter. */
const FIELD_END = /\n(?![ \t]|(?:boundary|charset|name|filename)=)/;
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

/** Old Macs end lines with CR alone. Any other message is returned as it is. */
export function withLineFeeds(message: Uint8Array): Buffer {
  const buffer = asBuffer(message);
  return buffer.includes(LF) ? buffer : asBuffer(buffer.map((byte) => (byte === CR ? LF : byte)));
}

/** Reads the head of a message, or a head alone. Lines that are no header are passed over. */
export function parseHead(message: Uint8Array): Head {
  return headOf(parseFields(message));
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
export function parseFields(message: Uint8Array): Field[] {
  const start = withLineFeeds(message.subarray(0, limits.headBytes));
  const text = start.toString("latin1", 0, findBody(start).headEnd).replace(/^\xef\xbb\xbf/, "");
  const encoded = NOT_ASCII.test(text);
  const charset = encoded ? /\bcharset\s?=\s?"?([\w.:-]+)/i.exec(text)?.[1] : undefined;
  const fields: Field[] = [];
  for (const field of text.split(FIELD_END)) {
    const colon = field.indexOf(":");
    const name = field.slice(0, Math.max(colon, 0)).trimEnd();
    if (!/^[!-~]+$/.test(name)) continue;
    const unfolded = field.slice(colon + 1).replace(/\r?\n[ \t]*/g, " ");
    fields.push({ name, value: (encoded ? decodeHeaderBytes(unfolded, charset) : unfolded).trim() });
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
