import { excerpt, FormatError } from "../errors.ts";
import { atom } from "./atom.ts";
import type { Feed } from "./feed.ts";
import { readJsonFeed } from "./json.ts";
import { readPieces } from "./pieces.ts";
import { rss } from "./rss.ts";
import { splitFeed } from "./split.ts";

/**
 * Reads a feed of any format, judged by its content. Undefined for a web page. The message of a `FormatError` is a
 * clause about the document, such as "it is empty".
 */
export function parseFeed(document: string, url: string): Feed | undefined {
  const text = document.trim();
  if (text === "") throw new FormatError("it is empty");
  if (text.startsWith("{")) return readJsonFeed(text, url);
  const split = splitFeed(text, url);
  if (split) return split.format === "atom" ? readPieces(atom, split, url) : readPieces(rss, split, url);
  if (/<(!doctype html|html|head|body|link|meta|div|h1|p|a)[\s>]/i.test(text)) return undefined;
  const start = text.slice(0, 300).replace(/^<\?xml[^>]*>\s*/, "");
  throw new FormatError(`it is not RSS, Atom or JSON Feed, and starts with ${excerpt(start)}`);
}
