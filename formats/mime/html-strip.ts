import { decodeHTML } from "entities";
import { BLOCKS } from "./html-nesting.ts";
import { htmlTokens } from "./html-tokens.ts";

/** The words of HTML of any size, with no layout but line breaks. */
export function stripTags(html: string): string {
  const pieces: string[] = [];
  for (const token of htmlTokens(html)) {
    if (token.kind === "text") pieces.push(decodeHTML(token.source));
    else if ((BLOCKS.has(token.name) || token.name === "br") && pieces.at(-1) !== "\n") pieces.push("\n");
  }
  return pieces.join("").trim();
}
