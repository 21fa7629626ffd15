import { isBabyl } from "../../formats/babyl/split.ts";
import { isRnews } from "../../formats/rnews.ts";

/** The last two are read alike: as a message that holds others. */
export const KINDS = ["mbox", "babyl", "rnews", "digest", "forward"] as const;
export type Kind = (typeof KINDS)[number];

/** From the start of a file, read as Latin-1. */
export function guessKind(opening: string): Kind {
  if (isBabyl(opening)) return "babyl";
  if (isRnews(opening)) return "rnews";
  return /^(?:\xef\xbb\xbf)?\s*(?:From |$)/.test(opening) ? "mbox" : "digest";
}
