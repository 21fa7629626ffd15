// A batch of news: each article follows a line that gives its size (RFC 1036, section 4.3).
import { placesOf, textAt, type ByteSource, type Sequel, type SplitMessage } from "./byte-source.ts";
import { FormatError } from "./errors.ts";

const SIZE_LINE = /^#! *rnews +(\d{1,15})[^\n]*\n/;
const LOOK_BYTES = 256;

export function isRnews(opening: string): boolean {
  return SIZE_LINE.test(opening);
}

export function startOfRnews(source: ByteSource): number {
  if (afterRnewsArticle(source, 0).kind !== "text") return afterRnewsArticle(source, 0).at;
  throw new FormatError('it is not a batch of news, which starts with "#! rnews" and a size (unpack it if need be)');
}

export function afterRnewsArticle(source: ByteSource, end: number): Sequel {
  const at = end + (/^[\r\n]*/.exec(textAt(source, end, LOOK_BYTES))?.[0].length ?? 0);
  if (at >= source.size) return { kind: "end", at };
  return { kind: isRnews(textAt(source, at, LOOK_BYTES)) ? "separator" : "text", at };
}

/** A size that does not lead to the next article, as after a change of line ends, gives way to a search for it. */
export function* splitRnews(source: ByteSource, start: number): Generator<SplitMessage> {
  for (let at = start; at < source.size;) {
    const [line, size] = SIZE_LINE.exec(textAt(source, at, LOOK_BYTES)) ?? [];
    if (line === undefined) return;
    const offset = at + line.length;
    const declared = offset + Number(size);
    const isRight = declared <= source.size && afterRnewsArticle(source, declared).kind !== "text";
    const end = isRight ? declared : findNext(source, offset);
    yield { offset, length: end - offset, finished: end < source.size || declared <= end };
    at = afterRnewsArticle(source, end).at;
  }
}

function findNext(source: ByteSource, from: number): number {
  for (const line of placesOf(source, "\n#!", from)) if (isRnews(textAt(source, line + 1, LOOK_BYTES))) return line + 1;
  return source.size;
}
