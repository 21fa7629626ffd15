import { z } from "zod";
import { parseRange, printRange, type Range } from "../../formats/ranges.ts";
import { parseStored } from "../local/stored-json.ts";

/** What the daemon has been told of a folder. */
export interface Cursor {
  validity: string;
  /** The UIDs that were given, and not since reported gone. */
  known: Range;
  /** New messages are looked for from this UID on. */
  next: number;
  /** Changes of flags up to this one were given (RFC 7162). Null where the server does not count them. */
  modseq: string | null;
  /** A listing is under way. */
  listing: boolean;
}

const Stored = z.object({
  validity: z.string(),
  known: z.string().transform(parseRange),
  next: z.int(),
  modseq: z.string().nullable(),
  listing: z.boolean(),
});

export const parseCursor = (text: string | null): Cursor | null => parseStored(Stored, text);

export function printCursor({ validity, known, next, modseq, listing }: Cursor): string {
  return JSON.stringify({ validity, known: printRange(known), next, modseq, listing });
}
