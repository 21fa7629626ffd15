import { isAscii, isUtf8 } from "node:buffer";
import { iconv } from "./on-demand.ts";

/** Labels that programs put on text without looking at it. */
const CARELESS = /^(us-?ascii|ascii|utf-?8|(iso[-_]?)?8859[-_]1|latin-?1|(windows|cp)-?1252)$/;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** A view of the same memory. Bytes that come from a worker thread are no longer a Buffer. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Decodes text whose charset label may be missing, unknown or wrong. It never fails. */
export function decodeText(bytes: Uint8Array, label = ""): string {
  const buffer = asBuffer(bytes);
  const charset = byteOrderMark(buffer) ?? label.replace(/["'\s]/g, "").toLowerCase();
  if (charset !== "" && !CARELESS.test(charset) && !isMislabelledUtf8(buffer, charset)) {
    const text = decodeAs(buffer, charset);
    if (text !== undefined) return text;
  }
  if (isAscii(buffer)) {
    const isJapanese = buffer.includes("\x1b$B") || buffer.includes("\x1b$@");
    return (isJapanese && decodeAs(buffer, "iso-2022-jp")) || buffer.toString("latin1");
  }
  if (isUtf8(buffer) || isDamagedUtf8(buffer)) return buffer.toString().replace(/^\ufeff/, "");
  // Node's TextDecoder reads windows-1252 as Latin-1, hence iconv.
  return iconv().decode(buffer, "windows-1252");
}

/** Whether `decodeText` is sure to give one character for each byte, all of them ASCII. */
export function readsAsAscii(bytes: Buffer, label = ""): boolean {
  return (label === "" || CARELESS.test(label.toLowerCase())) && isAscii(bytes) && !bytes.includes(0x1b);
}

/** With LF for each CRLF or CR. */
export function unixLines(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

export function isCharset(label: string): boolean {
  return decodeAs(Buffer.alloc(0), label) !== undefined;
}

/** Takes a lower-case label at its word. Nothing, if it is unknown. */
export function decodeAs(buffer: Buffer, charset: string): string | undefined {
  if (/^(base64|hex|binary)$/.test(charset)) return undefined;
  try {
    const known = [charset, charset.replace(/^x-/, "")].find((name) => iconv().encodingExists(name));
    return known
      ? iconv().decode(buffer, known)
      : new TextDecoder(charset.replace(/(?<=2022-jp)-.*/, "")).decode(buffer);
  } catch {
    return undefined;
  }
}

/** A few bytes of another charset can be valid UTF-8 by chance, the more so if its characters take two bytes. */
function isMislabelledUtf8(buffer: Buffer, charset: string): boolean {
  if (/^(utf-?(16|32)|ucs|unicode$)/.test(charset))
    return !/[bl]e$/.test(charset) && !buffer.includes(0) && isUtf8(buffer);
  if (isAscii(buffer) || !isUtf8(buffer)) return false;
  const continuationBytes = buffer.length - buffer.toString().length;
  return continuationBytes >= (/8859|125\d|koi8/.test(charset) ? 2 : 6);
}

function byteOrderMark(buffer: Buffer): string | undefined {
  // UTF-32 starts like UTF-16, and is left to its label.
  return (buffer[0] ?? 0) >= 0xef && buffer[1] !== 0 && (buffer[2] || buffer[3]) ? sniffUnicode(buffer) : undefined;
}

/** True when most 8-bit bytes form UTF-8 sequences, as in text that was cut in the middle of one. */
function isDamagedUtf8(buffer: Buffer): boolean {
  const sample = buffer.toString("latin1", 0, 65_536);
  const eightBit = (text: string): number => text.replace(/[^\x80-\xff]+/g, "").length;
  return eightBit(sample.replace(UTF8_SEQUENCE, "")) * 2 < eightBit(sample);
}

/** The Unicode encoding that a byte order mark, or the zero bytes of UTF-16, give away. */
export function sniffUnicode(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}
