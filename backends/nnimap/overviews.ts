import type { FetchMessageObject, MailboxObject } from "imapflow";
import { header, parseHead } from "../../formats/head.ts";
import { limits } from "../../formats/limits.ts";
import { EXTRA_HEADERS, hasInventedId, overviewOf, parseOverview } from "../../formats/overview.ts";
import { fromNumbers, union, type Range } from "../../formats/ranges.ts";
import type { Overview, SourceArticle } from "../backend.ts";
import { fetchPatiently, type Haul } from "./fetch.ts";
import { marksOf } from "./flags.ts";
import type { Session } from "./session.ts";
import { keyOf, validityOf } from "./uids.ts";

// oxfmt-ignore
const HEADERS = [
  "from", "subject", "date", "message-id", "references", "in-reply-to", "archived-at", "content-type", "lines",
  ...EXTRA_HEADERS,
];

/**
 * The daemon must know a message again in whatever store it is. One without a Message-ID or a date is known by its
 * Received headers and its text, so for such a one those are fetched too.
 */
export async function fetchOverviews(
  session: Session,
  folder: MailboxObject,
  uids: Range,
): Promise<Haul<SourceArticle>> {
  const articleOf = ({ uid, flags, emailId }: FetchMessageObject, overview: Overview): SourceArticle => ({
    key: keyOf(validityOf(folder), uid),
    number: uid,
    overview,
    marks: marksOf(flags),
    // Gmail shows a message in the folder of each of its labels, with one X-GM-MSGID and one set of flags.
    crosspost: session.isGmail ? emailId : undefined,
  });
  const { items, withheld } = await fetchPatiently(session, folder, uids, {
    query: { flags: true, size: true, headers: HEADERS },
    read: (row) => (row.headers ? articleOf(row, fromHeaders(row.headers, row.size)) : undefined),
  });

  const vague = [...items].flatMap(([uid, { overview }]) =>
    hasInventedId(overview) || overview.date === null ? uid : [],
  );
  const full = await fetchPatiently(session, folder, fromNumbers(vague), {
    query: { flags: true, size: true, source: { maxLength: 2 * limits.headBytes } },
    read: (row) => (row.source ? articleOf(row, fromStart(row.source, row.size)) : undefined),
  });
  for (const uid of vague) items.delete(uid);
  return { items: new Map([...items, ...full.items]), withheld: union(withheld, full.withheld) };
}

function fromHeaders(headers: Buffer, size = 0): Overview {
  const head = parseHead(headers);
  const lines = Number(/^\d{1,9}$/.exec(header(head, "lines").trim())?.[0] ?? 0);
  return overviewOf(head, { lines, bytes: size, chars: size });
}

function fromStart(start: Buffer, size = start.length): Overview {
  return { ...parseOverview(start), bytes: size, chars: size };
}
