import { placesOf, textAt, type ByteSource, type Sequel, type SplitMessage } from "../byte-source.ts";
import { FormatError } from "../errors.ts";
import { findBody } from "../head.ts";
import { limits } from "../limits.ts";
import { hasDate, judgeSeparator, opensWithHeader, SEPARATOR_BYTES } from "./separator.ts";

const [LF, CR] = [0x0a, 0x0d];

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
  [/^BABYL OPTIONS:/, 'it is a Babyl file, not an mbox (use "backend: nnbabyl")'],
];

/** What comes after the empty lines at a place where a message may have ended. */
export function whatFollows(source: ByteSource, offset: number): Sequel {
  const at = offset + (/^[\r\n]*/.exec(textAt(source, offset, SEPARATOR_BYTES))?.[0].length ?? 0);
  if (at >= source.size) return { kind: "end", at };
  return { kind: source.read(at - 1, 1)[0] === LF ? judgeAt(source, at) : "text", at };
}

/** The messages from the separator at `start` to the end, searching `chunkBytes` at a time. */
export function* splitMbox(source: ByteSource, start: number, chunkBytes = 16_384): Generator<SplitMessage> {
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
  for (const line of placesOf(source, "\nFrom ", from, chunkBytes)) {
    const at = line + 1;
    const kind = judgeAt(source, at);
    if (kind === "separator" || (kind === "undecided" && hasDate(textAt(source, at, SEPARATOR_BYTES)))) return at;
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
  const length = Number(
    /(?:^|\n)content-length:[ \t]*(\d+)[ \t\r]*(?:\n|$)/i.exec(start.toString("latin1", 0, headEnd))?.[1],
  );
  const isUsable = bodyStart > headEnd && length <= limits.messageBytes;
  return { hasBody: offset + bodyStart < next, declaredEnd: isUsable ? offset + bodyStart + length : undefined };
}

function judgeAt(source: ByteSource, at: number): ReturnType<typeof judgeSeparator> {
  return judgeSeparator(textAt(source, at, SEPARATOR_BYTES), emptyLineBefore(source, at) > 0);
}

/** The length of the empty line that ends at `at`, or 0. */
export function emptyLineBefore(source: ByteSource, at: number): number {
  if (at < 3) return 0;
  const [a, b, c] = source.read(at - 3, 3);
  if (c !== LF) return 0;
  if (b === LF) return 1;
  return a === LF && b === CR ? 2 : 0;
}
