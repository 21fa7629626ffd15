import { isUtf8 } from "node:buffer";
import { type Cursor, fail, LispError, lineAt, take } from "./cursor.ts";

const NAMED: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, s: 32, d: 127 };
const CONTROL = 1 << 26;
const SHIFT = 1 << 25;
const META = 1 << 27;
const MODIFIERS: Record<string, number> = { A: 1 << 22, s: 1 << 23, H: 1 << 24, S: SHIFT, M: META };
const CHARACTER_BITS = (1 << 22) - 1;
/** Emacs numbers the raw bytes 128 to 255 from here, above all characters. */
const RAW_BYTES = 0x3fff00;
const LAST_CODE_POINT = 0x10ffff;

/** Reads from an opening quote. Bytes written as escapes are taken as UTF-8, or failing that as Latin-1. */
export function readString(cursor: Cursor): string {
  const line = lineAt(cursor);
  cursor.at++;
  let value = "";
  let bytes: number[] = [];
  const append = (text: string): void => {
    if (bytes.length > 0) {
      const buffer = Buffer.from(bytes);
      value += buffer.toString(isUtf8(buffer) ? "utf8" : "latin1");
      bytes = [];
    }
    value += text;
  };
  for (;;) {
    const plain = take(cursor, /[^"\\]+/y);
    if (plain !== "") append(plain);
    if (cursor.text[cursor.at] === '"') break;
    if (cursor.at + 1 >= cursor.text.length) throw new LispError('this string is never closed: add a "', line);
    if (take(cursor, /\\(?:\r?\n| )/y) !== "") continue;
    // In a string, `\s-` is a space and a hyphen rather than the super key.
    const code = take(cursor, /\\s/y) === "" ? withoutModifiers(readCode(cursor)) : 32;
    if (code >= RAW_BYTES + 128 && code <= CHARACTER_BITS) bytes.push(code - RAW_BYTES);
    else if (code <= LAST_CODE_POINT) append(String.fromCodePoint(code));
    else fail(cursor, "this escape is not a character that a string can hold: write \\\\ for a backslash");
  }
  cursor.at++;
  append("");
  return value;
}

/** Reads from the question mark of `?a` or `?\C-a`. */
export function readCharacter(cursor: Cursor): number {
  cursor.at++;
  const isBlank = /[ \t]/.test(cursor.text.charAt(cursor.at));
  const code = readCode(cursor);
  if (!isBlank && /[^\0- "';()[\]#?`,.]/.test(cursor.text.charAt(cursor.at)))
    fail(cursor, "a ? must be followed by one character: put text in double quotes");
  return (code & CHARACTER_BITS) >= RAW_BYTES + 128 ? code - RAW_BYTES : code;
}

/** One character, escaped or not, with its modifier keys. */
function readCode(cursor: Cursor): number {
  let modifiers = 0;
  let controls = 0;
  for (let prefix; (prefix = take(cursor, /\\(?:[ACHMSs]-|\^)/y));) {
    const bit = MODIFIERS[prefix.charAt(1)];
    if (bit === undefined) controls++;
    else modifiers |= bit;
  }
  let code = take(cursor, /\\/y) === "" ? readCodePoint(cursor) : readEscape(cursor);
  for (; controls > 0; controls--) {
    if (code === 63) code = 127;
    else if ((code >= 64 && code <= 95) || (code >= 97 && code <= 122)) code &= 31;
    else modifiers |= CONTROL;
  }
  return code | modifiers;
}

function readCodePoint(cursor: Cursor): number {
  const code = cursor.text.codePointAt(cursor.at) ?? fail(cursor, "the text ends in the middle of a character");
  cursor.at += code > 0xffff ? 2 : 1;
  return code;
}

function readEscape(cursor: Cursor): number {
  const octal = take(cursor, /[0-7]{1,3}/y);
  if (octal !== "") return asByte(parseInt(octal, 8));
  const hex = take(cursor, /x[\da-fA-F]*|u[\da-fA-F]{4}|U[\da-fA-F]{8}|N\{U\+[\da-fA-F]+\}/y);
  if (hex !== "") {
    const code = parseInt(`0${hex.replace(/^N\{U\+|^./, "")}`, 16);
    const isByte = hex.startsWith("x") && hex.length <= 3;
    if (code > (hex.startsWith("x") ? 0xfffffff : LAST_CODE_POINT))
      fail(cursor, `\\${hex.slice(0, 20)} is too large for a character`);
    return isByte ? asByte(code) : code;
  }
  const code = readCodePoint(cursor);
  const letter = String.fromCodePoint(code);
  if (letter === "N" && cursor.text[cursor.at] === "{")
    fail(cursor, "characters cannot be given by name: write the character itself, or \\N{U+00E9}");
  if ("uUNACHMS".includes(letter)) fail(cursor, `the escape \\${letter} is incomplete: write \\\\ for a backslash`);
  return NAMED[letter] ?? code;
}

function asByte(code: number): number {
  return code >= 128 && code < 256 ? RAW_BYTES + code : code;
}

/** The few modified keys that a string can hold, as characters. */
function withoutModifiers(code: number): number {
  if (code === (CONTROL | 32)) return 0;
  if (code >= META && code < META + 128) return asByte(code - META + 128);
  const letter = code & ~32;
  return letter >= SHIFT + 65 && letter <= SHIFT + 90 ? letter - SHIFT : code;
}
