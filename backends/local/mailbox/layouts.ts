import { headersOfBabylEntry, parseBabylEntry, printBabylEntry } from "../../../formats/babyl/entry.ts";
import { afterBabylEntry, BABYL_OPTIONS, splitBabyl, startOfBabyl } from "../../../formats/babyl/split.ts";
import { textAt, type ByteSource, type Extent, type Sequel, type SplitMessage } from "../../../formats/byte-source.ts";
import { findBody, parseHead, type Head } from "../../../formats/head.ts";
import type { Filing } from "../../../formats/mbox/filing.ts";
import { unquoteFromLines } from "../../../formats/mbox/message.ts";
import { printFiledEntry } from "../../../formats/mbox/print.ts";
import { opensWithHeader, SEPARATOR_BYTES } from "../../../formats/mbox/separator.ts";
import { emptyLineBefore, splitMbox, startOfMbox, whatFollows } from "../../../formats/mbox/split.ts";
import { marksOfStatus } from "../../../formats/mbox/status.ts";
import { afterRnewsArticle, splitRnews, startOfRnews } from "../../../formats/rnews.ts";

export type Format = "mbox" | "babyl" | "rnews";

export interface Span {
  start: number;
  end: number;
}

/** How messages lie in a file. */
interface Layout {
  /** Where the first entry is. Throws for a file of another kind. */
  start(source: ByteSource): number;
  split(source: ByteSource, start: number): Iterable<SplitMessage>;
  after(source: ByteSource, end: number): Sequel;
  parse(stored: Buffer): { bytes: Buffer; head: Head; marks: string[] };
}

export interface WritableLayout extends Layout {
  /** What a file without messages holds. */
  blank: string;
  /** Whether a message that nobody has filed is read as quoted. */
  quotesUnfiled: boolean;
  print(raw: Uint8Array, marks: readonly string[], filing: Filing, now: number): Buffer;
  opensEntry(text: string): boolean;
  /** A message's whole entry, with its separators. */
  entry(source: ByteSource, message: Extent): Span;
  headers(stored: Buffer): Span;
  /** What must come before an entry that is put at this place. */
  joint(source: ByteSource, at: number): string;
  /** Where new entries go. Only white space may follow. Null when the file ends in the middle of something. */
  end(source: ByteSource): number | null;
}

const mbox: WritableLayout = {
  start: startOfMbox,
  split: splitMbox,
  after: whatFollows,
  parse(stored) {
    const head = parseHead(stored);
    return { bytes: unquoteFromLines(stored, head), head, marks: marksOfStatus(head) };
  },
  blank: "",
  quotesUnfiled: true,
  print: printFiledEntry,
  opensEntry: opensWithHeader,
  entry(source, { offset, length }) {
    const from = Math.max(startOfMbox(source), offset - SEPARATOR_BYTES - 1);
    const start = from + textAt(source, from, offset - 1 - from).lastIndexOf("\n") + 1;
    return { start, end: whatFollows(source, offset + length).at };
  },
  headers: (stored) => ({ start: 0, end: findBody(stored).headEnd }),
  joint: (source, at) => (at <= startOfMbox(source) || emptyLineBefore(source, at) > 0 ? "" : "\n"),
  end: (source) =>
    startOfMbox(source) === source.size || textAt(source, source.size - 1, 1) === "\n" ? source.size : null,
};

const babyl: WritableLayout = {
  start: startOfBabyl,
  split: splitBabyl,
  after: afterBabylEntry,
  parse: parseBabylEntry,
  blank: BABYL_OPTIONS,
  quotesUnfiled: false,
  print: printBabylEntry,
  opensEntry: (text) => /^\f\r?\n[01],/.test(text),
  entry: (_, { offset, length }) => ({ start: offset, end: offset + length + 1 }),
  headers: headersOfBabylEntry,
  joint: (_, at) => (at === 0 ? BABYL_OPTIONS : ""),
  end(source) {
    const from = Math.max(0, source.size - SEPARATOR_BYTES);
    const close = textAt(source, from, SEPARATOR_BYTES).search(/\n\x1f[ \t\r\n]*$/);
    return source.size === 0 ? 0 : close < 0 ? null : from + close + 2;
  },
};

const rnews: Layout = {
  start: startOfRnews,
  split: splitRnews,
  after: afterRnewsArticle,
  parse: (bytes) => ({ bytes, head: parseHead(bytes), marks: [] }),
};

export const LAYOUTS = { mbox, babyl, rnews } satisfies Record<Format, Layout>;

export function writableLayout(format: Format): WritableLayout {
  if (format === "rnews") throw new Error("A batch of news is only ever read");
  return LAYOUTS[format];
}
