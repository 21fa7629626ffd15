import { excerpt, FormatError } from "../errors.ts";
import type { SyntaxTable } from "./characters.ts";

/** A regexp's source, and how far it has been read. */
export type Cursor = { readonly source: string; readonly foldCase: boolean; readonly table: SyntaxTable; at: number };

export function badRegexp(source: string, cause: string): FormatError {
  return new FormatError(`the regexp ${excerpt(source)} ${cause}`);
}

export function sees(cursor: Cursor, text: string): boolean {
  return cursor.source.startsWith(text, cursor.at);
}

export function skip(cursor: Cursor, text: string): boolean {
  const found = sees(cursor, text);
  if (found) cursor.at += text.length;
  return found;
}

/** Reads what a sticky pattern matches here. */
export function take(cursor: Cursor, pattern: RegExp): RegExpExecArray | null {
  pattern.lastIndex = cursor.at;
  const found = pattern.exec(cursor.source);
  cursor.at += found?.[0].length ?? 0;
  return found;
}

/** Reads one code point, which has to be there. */
export function takeCode(cursor: Cursor, causeIfMissing: string): number {
  const code = cursor.source.codePointAt(cursor.at);
  if (code === undefined) throw badRegexp(cursor.source, causeIfMissing);
  cursor.at += code > 0xffff ? 2 : 1;
  return code;
}
