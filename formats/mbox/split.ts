import { FormatError } from "../errors.ts";
import { findBody } from "../head.ts";
import { limits } from "../limits.ts";
import { hasDate, judgeSeparator, opensWithHeader, SEPARATOR_BYTES } from "./separator.ts";

const [LF, CR] = [0x0a, 0x0d];

/** A file of any size. It must allow a look ahead, since a Content-Length is only believed if it leads to a separator. */
export interface ByteSource {
  size: number;
  /** Gives fewer bytes only at the end of the file. */
  read(offset: number, length: number): Buffer;
}

/** Where a message is, without its `From ` line and the empty line that follows it. */
export interface Extent {
  offset: number;
  length: number;
}

export interface MboxMessage extends Extent {
  /** False when the end of the file may have cut it short. */
  finished: boolean;
}

/** Where the first separator is, or the size of a file that has none yet. Throws for a file that is no mbox. */
export function startOfMbox(source: ByteSource): number {
  const opening = textAt(source, 0, SEPARATOR_BYTES);
  const start = /^(?:\xef\xbb\xbf)?\s*/.exec(opening)?.[0].length ?? 0;
  const text = textAt(source, start, SEPARATOR_BYTES);
  if (/^From [^\r\n]*\r[^\n]/.test(text.replaceAll("\r\r\n", "\n"))) {
    throw new FormatError("its lines end in CR alone (convert them to LF)");
  }
  if (opensWithHeader(text) || judgeSeparator(text, true) !== "text") return start;
  throw new FormatError(OTHER_FORMATS.find(([magic]) => magic.test(opening))?.[1] ?? NO_MBOX);
}

const NO_MBOX = 'it is not an mbox, which starts with a "From " line and a header (check the path)';
const OTHER_FORMATS: [RegExp, string][] = [
  [/^(?:\x1f[\x8b\x9d]|BZh|\xfd7zXZ|\x28\xb5\x2f\xfd|PK\x03\x04)/, "it is compressed (unpack it first)"],
  [/^(?:\xff\xfe|\xfe\xff|F\0r\0|\0F\0r)/, "it is saved as UTF-16 (convert it to UTF-8)"],
  [/^BABYL OPTIONS:/, "it is a Babyl file, not an mbox"],
];

/** What comes after the empty lines at a place where a message may have ended. */
export function whatFollows(
  source: ByteSource,
  offset: number,
): { kind: "end" | "separator" | "undecided" | "text"; at: number } {
  const at = offset + (/^[\r\n]*/.exec(textAt(source, offset, SEPARATOR_BYTES))?.[0].length ?? 0);
  if (at >= source.size) return { kind: "end", at };
  return { kind: source.read(at - 1, 1)[0] === LF ? judgeAt(source, at) : "text", at };
}

/** The messages from the separator at `start` to the end, searching `chunkBytes` at a time. */
export function* splitMbox(source: ByteSource, start: number, chunkBytes = 16_384): Generator<MboxMessage> {
  for (let at = start; at < source.size;) {
    const offset = at + source.read(at, SEPARATOR_BYTES).indexOf(LF) + 1;
    if (offset === at || judgeAt(source, at) === "undecided") return;
    const next = findSeparator(source, offset, chunkBytes);
    const { hasBody, declaredEnd } = readLayout(source, offset, next);
    const declared =
      declaredEnd === undefined || declaredEnd > source.size ? undefined : whatFollows(source, declaredEnd);
    if (declaredEnd !== undefined && (declared?.kind === "separator" || declared?.kind === "end")) {
      yield { offset, length: declaredEnd - offset, finished: true };
      at = declared.at;
      continue;
    }
    const padding = emptyLineBefore(source, next);
    const awaitsMore = declaredEnd !== undefined && declared?.kind !== "text";
    const looksWhole = next < source.size || (padding > 0 && hasBody);
    yield { offset, length: next - padding - offset, finished: looksWhole && !awaitsMore };
    at = next;
  }
}

function findSeparator(source: ByteSource, from: number, chunkBytes: number): number {
  const needle = "\nFrom ";
  for (let start = from; start < source.size; start += chunkBytes) {
    const chunk = source.read(start, chunkBytes + needle.length - 1);
    for (let hit = chunk.indexOf(needle); hit >= 0; hit = chunk.indexOf(needle, hit + 1)) {
      const at = start + hit + 1;
      const kind = judgeAt(source, at);
      if (kind === "separator" || (kind === "undecided" && hasDate(textAt(source, at, SEPARATOR_BYTES)))) return at;
    }
  }
  return source.size;
}

function readLayout(
  source: ByteSource,
  offset: number,
  next: number,
): { hasBody: boolean; declaredEnd: number | undefined } {
  const start = source.read(offset, Math.min(next - offset, limits.headBytes));
  const { headEnd, bodyStart } = findBody(start);
  const length = Number(/^content-length:[ \t]*(\d+)\s*$/im.exec(start.toString("latin1", 0, headEnd))?.[1]);
  const isUsable = bodyStart > headEnd && length <= limits.messageBytes;
  return { hasBody: offset + bodyStart < next, declaredEnd: isUsable ? offset + bodyStart + length : undefined };
}

function judgeAt(source: ByteSource, at: number): ReturnType<typeof judgeSeparator> {
  return judgeSeparator(textAt(source, at, SEPARATOR_BYTES), emptyLineBefore(source, at) > 0);
}

/** The length of the empty line that ends at `at`, or 0. */
function emptyLineBefore(source: ByteSource, at: number): number {
  if (at < 3) return 0;
  const [a, b, c] = source.read(at - 3, 3);
  if (c !== LF) return 0;
  if (b === LF) return 1;
  return a === LF && b === CR ? 2 : 0;
}

function textAt(source: ByteSource, offset: number, length: number): string {
  return source.read(offset, length).toString("latin1");
}
