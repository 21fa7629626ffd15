import { excerpt, FormatError } from "../errors.ts";

const FIELD = /(from|to|subject|body|id|group|mark|label|since|before|score):/iy;
const QUOTED = /["“„]((?:[^"“”]|"")*)(["“”]?)(\*?)/y;
// The empty parentheses of a pasted `open()` belong to the word.
const BARE = /[^\s()"“”„]+(?:\(\))?|”/y;

export type Token = { at: number } & (
  | { kind: "(" | ")" | "-" | "end" }
  | { kind: "field"; name: string }
  | { kind: "text"; text: string; quoted: boolean; prefix: boolean }
);

/** A broken query. The message points at the place. */
export function faultAt(source: string, at: number, problem: string): FormatError {
  const place = at < source.length ? excerpt(source.slice(at)) : "its end";
  return new FormatError(
    `Bad search at character ${Array.from(source.slice(0, at)).length + 1} (${place}): ${problem}`,
  );
}

export function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const found = pattern.exec(source);
    at += found?.[0].length ?? 0;
    return found;
  };
  const next = (start: number): Token => {
    // What follows a field is its value, even if it looks like `-5` or `label:x`.
    const isValue = tokens.at(-1)?.kind === "field";
    const sign = take(isValue ? /[()]/y : /[()]|-(?=[^\s)-])/y)?.[0];
    if (sign === "(" || sign === ")" || sign === "-") return { at: start, kind: sign };
    const name = isValue ? undefined : take(FIELD)?.[1];
    if (name) return { at: start, kind: "field", name: name.toLowerCase() };
    const [, quoted, closing, star] = take(QUOTED) ?? [];
    if (closing === "") throw faultAt(source, start, "this quote is not closed");
    const text = quoted?.replaceAll('""', '"') ?? take(BARE)?.[0] ?? "";
    return { at: start, kind: "text", text, quoted: quoted !== undefined, prefix: star === "*" || text.endsWith("*") };
  };
  for (take(/\s*/y); at < source.length; take(/\s*/y)) tokens.push(next(at));
  return tokens;
}
