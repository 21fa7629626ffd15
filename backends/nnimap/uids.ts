import type { MailboxObject, SearchObject } from "imapflow";
import { fromNumbers, fromSpans, printRange, type Range, type Span } from "../../formats/ranges.ts";
import type { ArticleRef } from "../backend.ts";
import type { Session } from "./session.ts";

/** RFC 7162, 4: a command should stay under 8,192 bytes. */
const SPANS_IN_COMMAND = 300;

/** A UID means something only under its folder's UIDVALIDITY, so the key has both. */
export const keyOf = (validity: string, uid: number): string => `${validity}:${uid}`;

export const validityOf = (folder: MailboxObject): string => String(folder.uidValidity ?? 0);

/** Undefined for a key from before the folder was renumbered. */
export function uidOf({ key }: ArticleRef, folder: MailboxObject): number | undefined {
  const [, validity, uid] = /^(\d+):([1-9]\d*)$/.exec(key) ?? [];
  return validity === validityOf(folder) ? Number(uid) : undefined;
}

export function uidsOf(articles: ArticleRef[], folder: MailboxObject): Range {
  return fromNumbers(articles.flatMap((article) => uidOf(article, folder) ?? []));
}

export const printUids = (uids: Range): string => printRange(uids).replaceAll("-", ":");

/** Cuts a range into parts that each fit in a command, and have at most `size` numbers. */
export function* partsOf(uids: Range, size = Infinity): Generator<Range> {
  let [part, room]: [Span[], number] = [[], size];
  for (const [first, last] of uids) {
    for (let low = first; low <= last;) {
      const high = Math.min(last, low + room - 1);
      part.push([low, high]);
      room -= high - low + 1;
      low = high + 1;
      if (room > 0 && part.length < SPANS_IN_COMMAND) continue;
      yield part;
      [part, room] = [[], size];
    }
  }
  if (part.length > 0) yield part;
}

/** Fills the gaps of up to `gap` numbers, so that fewer commands cover the range. */
export function bridged(uids: Range, gap: number): Range {
  const widened = fromSpans(uids.map(([low, high]) => [low, high + gap]));
  return widened.map(([low, high]) => [low, high - gap]);
}

/** The UIDs of the messages that match, in the folder that is open. */
export async function search(session: Session, folder: string, query: SearchObject): Promise<Range> {
  return fromNumbers(await session.run(`search "${folder}"`, (client) => client.search(query, { uid: true })));
}
