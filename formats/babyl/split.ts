// A Babyl file has options, and then entries that each start with ^L. A ^_ at the start of a line ends each of them.
import { placesOf, textAt, type ByteSource, type Sequel, type SplitMessage } from "../byte-source.ts";
import { FormatError } from "../errors.ts";

export const BABYL_OPTIONS = "BABYL OPTIONS:\nVersion: 5\nLabels:\n\x1f";
const LOOK_BYTES = 1024;

export function isBabyl(opening: string): boolean {
  return /^(?:\xef\xbb\xbf)?BABYL OPTIONS:/i.test(opening);
}

/** Where the first entry is, or the size of a file that has none. Throws for a file that is not Babyl. */
export function startOfBabyl(source: ByteSource): number {
  if (source.size === 0) return 0;
  const opening = textAt(source, 0, LOOK_BYTES);
  if (opening.startsWith("From "))
    throw new FormatError('it is an mbox, as Rmail writes today (use "backend: nnmbox")');
  if (!isBabyl(opening)) {
    throw new FormatError('it is not a Babyl file, which starts with "BABYL OPTIONS:" (check the path)');
  }
  const end = findEnd(source, 0);
  if (end === source.size) throw new FormatError("its options have no end, so it is cut short or not in ASCII lines");
  return afterBabylEntry(source, end).at;
}

export function afterBabylEntry(source: ByteSource, end: number): Sequel {
  if (end >= source.size) return { kind: "end", at: end };
  const [found, feed] = /^\x1f[ \t\r\n]*(\f?)/.exec(textAt(source, end, LOOK_BYTES)) ?? [];
  if (found === undefined) return { kind: "text", at: end };
  if (feed) return { kind: "separator", at: end + found.length - 1 };
  return { kind: end + found.length === source.size ? "end" : "text", at: end + found.length };
}

/** The entries from the one at `start` on, each from its ^L up to its ^_. */
export function* splitBabyl(source: ByteSource, start: number): Generator<SplitMessage> {
  for (let offset = start; offset < source.size;) {
    const end = findEnd(source, offset);
    yield { offset, length: end - offset, finished: end < source.size };
    offset = afterBabylEntry(source, end).at;
  }
}

function findEnd(source: ByteSource, from: number): number {
  for (const line of placesOf(source, "\n\x1f", from)) {
    if (afterBabylEntry(source, line + 1).kind !== "text") return line + 1;
  }
  return source.size;
}
