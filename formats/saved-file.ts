import { isAscii } from "node:buffer";
import { iconv } from "./iconv.ts";
import { asBuffer, decodeSavedFile, decodeText, sniffUnicode } from "./charset.ts";

/** Emacs takes a file's encoding from a comment at its top, or from the local variables at its end. */
const COOKIES = [
  /^((?:.*\n)?[ \t]*[;#].*?-\*-(?:.*?[; \t])?coding:[ \t]*)(\w+(?:-\w+)*)/,
  /(^[;#]+ *Local Variables:\n(?:[;#].*\n){0,50}?[;#]+ *coding:[ \t]*)(\w+(?:-\w+)*)/m,
];
const LATIN_1 = /^((iso-)?latin-1|iso-8859-1|windows-1252|cp1252)(-unix|-dos|-mac)?$/i;

/** The inverse of `decodeSavedFile`: the text as the original was saved, or in UTF-8 if it does not fit. */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const bytes = asBuffer(original);
  if (text === decodeSavedFile(bytes)) return original;
  const unicode = sniffUnicode(bytes);
  const originalText = decodeText(bytes, unicode);
  const lineEnd = commonestLineEnd(originalText);
  const encode = (content: string, charset: string, addBOM = false): Buffer =>
    iconv().encode(content.replace(/\r\n?|\n/g, lineEnd), charset, { addBOM });

  if (unicode) return encode(text, unicode, Math.min(bytes[0] ?? 0, bytes[1] ?? 0) >= 0xbb);
  const charset = eightBitCharset(bytes, originalText);
  if (charset) {
    const encoded = encode(text, charset);
    if (decodeSavedFile(encoded) === text.replace(/\r\n?/g, "\n")) return encoded;
  }
  return encode(/[^\0-\x7f]/.test(text) ? declareUtf8(text) : text, "utf-8");
}

function commonestLineEnd(text: string): string {
  const counts = new Map([["\n", 0]]);
  for (const [end] of text.matchAll(/\r\n?|\n/g)) counts.set(end, (counts.get(end) ?? 0) + 1);
  return [...counts].reduce((most, other) => (other[1] > most[1] ? other : most))[0];
}

function eightBitCharset(bytes: Buffer, text: string): string | undefined {
  if (!isAscii(bytes)) return ["latin1", "windows-1252"].find((charset) => iconv().decode(bytes, charset) === text);
  const declared = COOKIES.map((cookie) => cookie.exec(text.replace(/\r\n?/g, "\n"))?.[2] ?? "");
  return declared.some((coding) => LATIN_1.test(coding)) ? "latin1" : undefined;
}

function declareUtf8(text: string): string {
  const correct = (whole: string, before: string, coding: string): string =>
    /utf-8/i.test(coding) ? whole : `${before}utf-8${/-(unix|dos|mac)$/.exec(coding)?.[0] ?? ""}`;
  return COOKIES.reduce((result, cookie) => result.replace(cookie, correct), text);
}
