import { isAscii, isUtf8 } from "node:buffer";
import { asBuffer, decodeText, sniffUnicode } from "./charset.ts";
import { declaredCharset, declareUtf8 } from "./coding-cookie.ts";
import { FormatError } from "./errors.ts";
import { iconv } from "./on-demand.ts";
import { firstForeignLine } from "./latin-1.ts";

const LINE_END = /\r\n?|\n/g;
const COMMENT = /^\s*([;#]|\/\/)/;

/** Reads a file as any editor may have saved it: UTF-8, UTF-16, Latin-1 or what it declares, with any line ends. */
export function decodeSavedFile(bytes: Uint8Array): string {
  return decodeKeepingLineEnds(asBuffer(bytes)).replace(/\r\n?/g, "\n");
}

/** As `decodeSavedFile`, but throws where that could only guess. A comment may be in any encoding. */
export function decodeUnlessInDoubt(bytes: Uint8Array): string {
  refuseForeign(bytes, (line) => !COMMENT.test(line));
  return decodeSavedFile(bytes);
}

/** The inverse of `decodeSavedFile`: the text as the original was saved, or in UTF-8 if it does not fit. */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const bytes = asBuffer(original);
  if (text === decodeSavedFile(bytes)) return original;
  const originalText = decodeKeepingLineEnds(bytes);
  const lineEnd = commonestLineEnd(originalText);
  const encode = (content: string, charset: string, addBOM = false): Buffer =>
    iconv().encode(content.replace(LINE_END, lineEnd), charset, { addBOM });

  const unicode = unicodeOf(bytes);
  if (unicode)
    return encode(
      text,
      unicode,
      bytes.subarray(0, 4).some((byte) => byte >= 0xfe || byte === 0xbb),
    );
  const declared = declaredCharset(originalText);
  const charset = [declared, ...(isAscii(bytes) ? [] : ["latin1", "windows-1252"])].find(
    (each) => each && !each.startsWith("utf") && iconv().encode(originalText, each).equals(bytes),
  );
  const encoded = charset && encode(text, charset);
  if (encoded && decodeSavedFile(encoded) === text.replace(LINE_END, "\n")) return encoded;
  // What was misread would be garbled for good.
  refuseForeign(bytes);
  const declaring = /[^\0-\x7f]/.test(text) ? declareUtf8(text) : text;
  const utf8 = encode(declaring, "utf-8");
  if (decodeSavedFile(utf8) === declaring.replace(LINE_END, "\n").replace(/^\ufeff/, "")) return utf8;
  throw new FormatError("with its control characters, the new text would be read back as another");
}

function unicodeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  return start === "fffe0000" ? "utf-32le" : start === "0000feff" ? "utf-32be" : sniffUnicode(bytes);
}

function decodeKeepingLineEnds(bytes: Buffer): string {
  const unicode = unicodeOf(bytes);
  if (unicode && unicode !== "utf-8") return iconv().decode(bytes, unicode);
  if (isAscii(bytes)) return decodeText(bytes);
  const latin1 = bytes.toString("latin1");
  const declared = unicode ?? declaredCharset(latin1) ?? "utf-8";
  if (isUtf8(bytes) || !declared.startsWith("utf")) return decodeText(bytes, declared);
  // Line by line, since two editors may each have added some in their own way.
  return latin1
    .replace(/^\xef\xbb\xbf/, "")
    .replace(/^.*[\x80-\xff].*/gm, (line) => decodeText(Buffer.from(line, "latin1")));
}

/** The number of the first line, among those that matter, that is in some encoding which nothing names. */
export function lineInDoubt(bytes: Uint8Array, matters = (_line: string): boolean => true): number | undefined {
  if (isUtf8(bytes) || /16|32/.test(unicodeOf(asBuffer(bytes)) ?? "")) return undefined;
  const latin1 = asBuffer(bytes).toString("latin1");
  if (declaredCharset(latin1) !== undefined) return undefined;
  const isGuessed = (line: string): boolean => matters(line) && !isUtf8(Buffer.from(line, "latin1"));
  const index = firstForeignLine(latin1.split(LINE_END).map((line) => (isGuessed(line) ? line : "")));
  return index === undefined ? undefined : index + 1;
}

function refuseForeign(bytes: Uint8Array, matters?: (line: string) => boolean): void {
  const line = lineInDoubt(bytes, matters);
  if (line === undefined) return;
  const advice = 'save the file as UTF-8, or name its encoding in a first comment such as "-*- coding: gbk -*-"';
  throw new FormatError(`line ${line} is not UTF-8, and does not look like Latin-1 (${advice})`);
}

function commonestLineEnd(text: string): string {
  const counts = new Map([["\n", 0]]);
  for (const [end] of text.matchAll(LINE_END)) counts.set(end, (counts.get(end) ?? 0) + 1);
  return [...counts].reduce((most, other) => (other[1] > most[1] ? other : most))[0];
}
