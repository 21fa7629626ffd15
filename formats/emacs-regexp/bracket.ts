import { excerpt } from "../errors.ts";
import { casesOf, hasCase, isUpper } from "./case.ts";
import { among, syntaxOf, syntaxTest } from "./characters.ts";
import { badRegexp, type Cursor, sees, skip, take, takeCode } from "./cursor.ts";
import type { CharTest } from "./tree.ts";

const UNCLOSED = "has a [ that is never closed; write \\[ for the character";

const isAsciiPunctuation = among(/[!-/:-@[-`{-~]/);

const CLASSES = new Map<string, CharTest>([
  ["alnum", among(/[\p{L}\p{M}\p{Nl}\p{Nd}]/u)],
  ["alpha", among(/[\p{L}\p{M}\p{Nl}]/u)],
  ["ascii", (code) => code < 0x80],
  ["blank", among(/[\t\p{Zs}]/u)],
  ["cntrl", (code) => code < 0x20],
  ["digit", among(/[0-9]/)],
  ["graph", among(/[^\p{Z}\p{Cc}\p{Cs}\p{Cn}]/u)],
  ["lower", (code) => hasCase(code) && !isUpper(code)],
  ["multibyte", (code) => code >= 0x80],
  ["nonascii", (code) => code >= 0x80],
  ["print", among(/[^\p{Cc}\p{Cs}\p{Cn}]/u)],
  ["punct", (code) => (code < 0x80 ? isAsciiPunctuation(code) : syntaxOf(code) !== "w")],
  ["unibyte", (code) => code < 0x80],
  ["upper", isUpper],
  ["xdigit", among(/[0-9a-fA-F]/)],
]);

function namedClass(cursor: Cursor, name: string): CharTest {
  if (name === "word" || name === "space") return syntaxTest(name === "word" ? "w" : "-", cursor.table);
  const test = CLASSES.get(name);
  if (!test) throw badRegexp(cursor.source, `names the unknown character class ${excerpt(name)}`);
  return test;
}

/** Reads what follows a `[`. A backslash is an ordinary character here, and a backward range is empty. */
export function parseBracket(cursor: Cursor): CharTest {
  const negated = skip(cursor, "^");
  const members: CharTest[] = [];
  do {
    const name = take(cursor, /\[:(.{0,200}?):\]/sy)?.[1];
    if (name === undefined) {
      const first = takeCode(cursor, UNCLOSED);
      const last = !sees(cursor, "-]") && skip(cursor, "-") ? takeCode(cursor, UNCLOSED) : first;
      members.push((code) => code >= first && code <= last);
    } else members.push(namedClass(cursor, name));
  } while (!skip(cursor, "]"));
  const has: CharTest = (code) => members.some((member) => member(code));
  const test: CharTest = cursor.foldCase
    ? (code) => casesOf(code).some(has) !== negated
    : (code) => has(code) !== negated;
  return rememberAscii(test);
}

function rememberAscii(test: CharTest): CharTest {
  const answers: (boolean | undefined)[] = Array.from({ length: 0x80 });
  return (code) => (code < 0x80 ? (answers[code] ??= test(code)) : test(code));
}
