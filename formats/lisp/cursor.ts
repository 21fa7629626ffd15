import { FormatError } from "../errors.ts";

/** Lisp that cannot be read. The message does not repeat the line. */
export class LispError extends FormatError {
  readonly line: number;

  constructor(message: string, line: number) {
    super(message);
    this.line = line;
  }
}

/** How far a text has been read. It only moves forward. */
export interface Cursor {
  readonly text: string;
  at: number;
  /** The last line that was counted, and the offset of the newline that ends it. */
  line: number;
  lineEnd: number;
}

export function cursorOn(text: string): Cursor {
  return { text, at: 0, line: 0, lineEnd: -1 };
}

export function lineAt(cursor: Cursor): number {
  while (cursor.lineEnd < cursor.at) {
    const newline = cursor.text.indexOf("\n", cursor.lineEnd + 1);
    cursor.lineEnd = newline < 0 ? Infinity : newline;
    cursor.line++;
  }
  return cursor.line;
}

/** Moves over what a sticky pattern matches, and returns it. */
export function take(cursor: Cursor, pattern: RegExp): string {
  const start = cursor.at;
  pattern.lastIndex = start;
  if (pattern.test(cursor.text)) cursor.at = pattern.lastIndex;
  return cursor.text.slice(start, cursor.at);
}

export function fail(cursor: Cursor, message: string): never {
  throw new LispError(message, lineAt(cursor));
}
