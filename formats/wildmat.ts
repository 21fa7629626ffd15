/**
 * Compiles wildmats (RFC 3977, section 4, with INN's `[a-z]` sets) to a test of names. Commas separate patterns,
 * `!` negates one, and the last one that matches decides.
 */
export function compileWildmat(wildmats: readonly string[]): (name: string) => boolean {
  const patterns = wildmats
    .flatMap((wildmat) => wildmat.split(","))
    .map((pattern) => pattern.trim())
    .map((pattern) => ({ wanted: !pattern.startsWith("!"), pieces: piecesOf(pattern.replace(/^!/, "")) }));
  return (name) => patterns.findLast(({ pieces }) => matches(pieces, name))?.wanted ?? false;
}

/** What stands between the stars. One regexp for the whole pattern could take exponential time. */
function piecesOf(pattern: string): RegExp[] {
  return pattern.split("*").map((piece, index, all) => {
    const source = piece.replace(/\[(\^?)([^\]]+)\]|./gsu, (token, negation: string, set?: string) => {
      if (set !== undefined) return `[${negation}${set.replace(/(.)(?:-(.))?/gsu, setMember)}]`;
      return token === "?" ? "." : literal(token);
    });
    return new RegExp(`${index === 0 ? "^" : ""}${source}${index === all.length - 1 ? "$" : ""}`, "gsu");
  });
}

function setMember(_: string, first: string, last: string = first): string {
  return (first.codePointAt(0) ?? 0) > (last.codePointAt(0) ?? 0) ? "" : `${literal(first)}-${literal(last)}`;
}

function literal(character: string): string {
  return `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

function matches(pieces: RegExp[], name: string): boolean {
  let position = 0;
  return pieces.every((piece) => {
    piece.lastIndex = position;
    const found = piece.test(name);
    position = piece.lastIndex;
    return found;
  });
}
