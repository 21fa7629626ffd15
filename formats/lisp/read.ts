import { limits } from "../limits.ts";
import { type Cursor, cursorOn, fail, LispError, lineAt, take } from "./cursor.ts";
import type { Form } from "./datum.ts";
import { readCharacter, readString } from "./escapes.ts";
import { parseNumber, parseRadixNumber } from "./numbers.ts";

export { LispError };

const WORD_PART = /[^\0- \xa0"';()[\]#`,\\]+/y;
const PREFIX = /['`]|,@?|#'/y;
const PREFIX_NAMES: Record<string, string> = { "'": "quote", "#'": "function" };
/** Before anything else, a closing bracket included, a dot is part of a symbol. */
const DOT = /\.(?=[\0- \xa0"';([#?`,]|$)/y;

/** Reads every form of an Emacs Lisp text. Nothing is evaluated. */
export function readForms(text: string): Form[] {
  const cursor = cursorOn(text);
  take(cursor, /\ufeff/y);
  const forms: Form[] = [];
  while (skipToForm(cursor) !== undefined) forms.push(readForm(cursor, 0));
  return forms;
}

/** Moves over blanks and comments, and returns the character after them. */
function skipToForm(cursor: Cursor): string | undefined {
  for (;;) {
    const char = cursor.text[cursor.at];
    if (char === undefined) return undefined;
    if (char <= " " || char === "\xa0") cursor.at++;
    else if (char === ";" || (char === "#" && cursor.text[cursor.at + 1] === "!")) take(cursor, /[^\n]*/y);
    else return char;
  }
}

function readForm(cursor: Cursor, depth: number): Form {
  const char = skipToForm(cursor);
  if (depth > limits.lispDepth) fail(cursor, `lists are nested more than ${limits.lispDepth} deep`);
  const start = cursor.at;
  const line = lineAt(cursor);
  switch (char) {
    case undefined:
      return fail(cursor, "the text ends where a value should follow");
    case ")":
    case "]":
      return fail(cursor, `this ${char} is not expected here: remove it, or add what is missing before it`);
    case "(":
      return readList(cursor, depth);
    case "[":
      return { type: "vector", items: readVector(cursor, depth), start, end: cursor.at, line };
    case '"':
      return { type: "string", value: readString(cursor), start, end: cursor.at, line };
    case "?":
      return { type: "number", value: readCharacter(cursor), start, end: cursor.at, line };
    case "'":
    case "`":
    case ",":
      return readPrefixed(cursor, depth);
    case "#":
      return cursor.text[start + 1] === "'" ? readPrefixed(cursor, depth) : readSharp(cursor, depth);
    default:
      return readAtom(cursor);
  }
}

function readList(cursor: Cursor, depth: number): Form {
  const line = lineAt(cursor);
  const start = cursor.at++;
  let items: Form[] = [];
  let tail: Form | undefined;
  for (let char; (char = skipToForm(cursor)) !== ")";) {
    if (char === undefined) throw new LispError("this ( is never closed: add a )", line);
    if (tail) fail(cursor, "only one value may follow the dot in a list");
    if (char === "." && take(cursor, DOT) !== "") tail = readForm(cursor, depth + 1);
    else items.push(readForm(cursor, depth + 1));
  }
  const end = ++cursor.at;
  // `(a . (b))` is `(a b)`, and `(. a)` is `a`.
  if (tail?.type === "list") [items, tail] = [items.concat(tail.items), tail.tail];
  if (!tail) return { type: "list", items, start, end, line };
  return items.length > 0 ? { type: "list", items, tail, start, end, line } : { ...tail, start, end, line };
}

function readVector(cursor: Cursor, depth: number): Form[] {
  const line = lineAt(cursor);
  cursor.at++;
  const items: Form[] = [];
  for (let char; (char = skipToForm(cursor)) !== "]";) {
    if (char === undefined) throw new LispError("this [ is never closed: add a ]", line);
    items.push(readForm(cursor, depth + 1));
  }
  cursor.at++;
  return items;
}

/** `'a` is `(quote a)`, and the like. */
function readPrefixed(cursor: Cursor, depth: number): Form {
  const start = cursor.at;
  const line = lineAt(cursor);
  const prefix = take(cursor, PREFIX);
  const symbol: Form = { type: "symbol", name: PREFIX_NAMES[prefix] ?? prefix, start, end: cursor.at, line };
  return { type: "list", items: [symbol, readForm(cursor, depth + 1)], start, end: cursor.at, line };
}

/** Text properties are dropped. Records, hash tables and byte code are read as vectors. */
function readSharp(cursor: Cursor, depth: number): Form {
  const line = lineAt(cursor);
  const start = cursor.at++;
  const kind = take(cursor, /s?(?=\()|[#:]|_/y);
  if (kind === "#") return { type: "symbol", name: "", start, end: cursor.at, line };
  if (kind === ":" || kind === "_") return { type: "symbol", name: readWord(cursor), start, end: cursor.at, line };
  const char = cursor.text[cursor.at];
  if (char === "[") return { type: "vector", items: readVector(cursor, depth), start, end: cursor.at, line };
  if (char === "(") {
    const list = readList(cursor, depth);
    const items = list.type === "list" ? list.items : [];
    if (kind === "s") return { type: "vector", items, start, end: cursor.at, line };
    if (items[0]?.type !== "string") throw new LispError("#( must be followed by a string", line);
    return { ...items[0], start, end: cursor.at, line };
  }
  const word = readWord(cursor);
  const value = parseRadixNumber(word) ?? fail(cursor, `#${word.slice(0, 20)} cannot be read: write the value out`);
  return { type: "number", value, start, end: cursor.at, line };
}

function readAtom(cursor: Cursor): Form {
  const start = cursor.at;
  const line = lineAt(cursor);
  if (take(cursor, DOT) !== "") fail(cursor, "a dot may only stand before the last value of a list");
  const name = readWord(cursor);
  const end = cursor.at;
  if (name === "nil") return { type: "list", items: [], start, end, line };
  const isEscaped = name.length < end - start;
  const value = isEscaped ? undefined : parseNumber(name);
  return value === undefined ? { type: "symbol", name, start, end, line } : { type: "number", value, start, end, line };
}

function readWord(cursor: Cursor): string {
  let word = take(cursor, WORD_PART);
  while (cursor.text[cursor.at] === "\\") {
    word += cursor.text[cursor.at + 1] ?? fail(cursor, "the text ends with a backslash");
    cursor.at += 2;
    word += take(cursor, WORD_PART);
  }
  return word;
}
