/** A command line as a shell would split it, up to the cursor. */
export interface Typed {
  /** Without their quoting. The last is the one being typed, and may be empty. */
  words: string[];
  /** The quote that is still open, if any. */
  quote: string;
}

export function splitLine(line: string, openQuote = ""): Typed {
  const words: string[] = [];
  let [word, quote]: [string | undefined, string] = [undefined, openQuote];
  for (let at = 0; at < line.length; at++) {
    const [character, next] = [line.charAt(at), line.charAt(at + 1)];
    if (quote === "" && /\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= "";
    if (character === "\\" && (quote === "" || (quote === '"' && /["$`\\]/.test(next)))) word += line.charAt(++at);
    else if (character === quote) quote = "";
    else if (quote === "" && /["']/.test(character)) quote = character;
    else word += character;
  }
  return { words: [...words, word ?? ""], quote };
}

/**
 * Bash quotes nothing for us, and replaces only `tail`: what follows the last colon, equals sign or open quote. Names
 * come from servers, so none may be taken for shell syntax.
 */
export function forBash(value: string, { words, quote }: Typed, tail: string): string {
  const kept = (words.at(-1) ?? "").length - splitLine(tail, quote).words.join("").length;
  const rest = value.slice(kept);
  if (quote === "") return rest.replace(/[^\w:=@%+,./\u0080-\uffff-]/g, "\\$&");
  const quoted =
    quote === "'"
      ? rest.replaceAll("'", String.raw`'\''`)
      : rest.replace(/["$`\\]/g, "\\$&").replaceAll("!", String.raw`"\!"`);
  // Bash closes the quote by itself, unless the text ends in one.
  return quoted.endsWith(quote) ? quoted + quote : quoted;
}
