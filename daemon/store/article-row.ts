import { hashText } from "../../formats/hash.ts";
import type { Overview } from "../../formats/overview.ts";
import { withoutReplyPrefix } from "../../formats/subject.ts";
import { isPrivateMark, LOW_SCORE, SPARED } from "../marks/names.ts";
import { nameKey, recipientKey, sortKey } from "./sort-keys.ts";

/** Which lists show an article: the default one takes `wanted` articles, and `show=all` takes `done` ones too. */
export const Shelf = { done: 0, wanted: 1, hiddenDone: 2, hiddenWanted: 3 } as const;

/** The columns that follow from an overview. */
export interface OverviewColumns {
  idHash: number;
  /** The same for copies of one message. */
  fingerprint: number;
  date: number | null;
  zone: number;
  lines: number;
  bytes: number;
  chars: number;
  dateKey: number;
  fromKey: string;
  toKey: string;
  /** It is sorted under its recipient as the correspondent, since its author is the user or as dull. */
  uninteresting: number;
  subjectKey: string;
  messageId: string;
  subject: string;
  sender: string;
  senderName: string;
  senderAddress: string;
  refs: string;
  link: string | null;
  extra: string;
}

/** What the rules made of an article. */
export interface Standing {
  score: number;
  /** Below the `mark` threshold. */
  low: number;
  hidden: number;
  /** Some rule still waits for the whole message. */
  provisional: number;
}

export const UNSCORED: Standing = { score: 0, low: 0, hidden: 0, provisional: 0 };

export interface ArticleRow extends OverviewColumns, Standing {
  id: number;
  groupId: number;
  number: number;
  /** We chose the number, so the source cannot tell it to us again. */
  ownNumber: number;
  key: string;
  locator: string | null;
  digest: number | null;
  /** When it was stored here. */
  arrivedAt: number;
  /** The group's `listing` when the source last named the article. */
  listing: number;
  /** A copy of what markSpans holds for this number. */
  marks: string;
  labelKey: string;
  /** The marks that the source last said it has; null if the source keeps none. */
  sourceMarks: string | null;
  /** Its body can be had without a network. */
  offline: number;
  shelf: number;
  thread: number;
  parent: number | null;
  /** Of the loose subject, while the article has no parent. */
  gatherHash: number | null;
  standalone: number;
  crosspost: number | null;
}

/** What a list shows of an article. */
// oxfmt-ignore
export const LISTED = [
  "id", "number", "thread", "parent", "marks", "shelf", "score", "low", "hidden", "provisional", "offline",
  "messageId", "subject", "sender", "senderName", "senderAddress", "date", "zone", "refs", "link", "extra",
  "lines", "bytes", "chars",
] as const;
export type ListedRow = Pick<ArticleRow, (typeof LISTED)[number]>;

/** A standalone article is known by its id alone, since feeds retitle and redate their entries. */
export function fingerprintOf({ messageId, subject, date }: Overview, standalone = false): number {
  return hashText(standalone ? messageId : `${messageId}\n${subject}\n${date}`);
}

export function overviewColumns(overview: Overview, standalone = false, uninteresting = false): OverviewColumns {
  const { messageId, subject, author, date } = overview;
  const toKey = recipientKey(overview.extra);
  return {
    idHash: hashText(messageId),
    fingerprint: fingerprintOf(overview, standalone),
    date,
    zone: overview.zone ?? 0,
    lines: overview.lines,
    bytes: overview.bytes,
    chars: overview.chars,
    dateKey: date ?? 0,
    fromKey: nameKey(author),
    toKey,
    uninteresting: Number(uninteresting && toKey !== ""),
    subjectKey: sortKey(withoutReplyPrefix(subject)),
    messageId,
    subject,
    sender: overview.from,
    senderName: author.name,
    senderAddress: author.address,
    refs: overview.references.join(" "),
    link: overview.link,
    extra: JSON.stringify(overview.extra),
  };
}

export function overviewOfRow(row: ListedRow): Overview {
  const { messageId, subject, date, link, lines, bytes, chars } = row;
  return {
    messageId,
    subject,
    from: row.sender,
    author: { name: row.senderName, address: row.senderAddress },
    date,
    zone: row.zone || undefined,
    references: referencesOf(row),
    link,
    extra: JSON.parse(row.extra) as Record<string, string>,
    lines,
    bytes,
    chars,
  };
}

export function referencesOf({ refs }: { refs: string }): string[] {
  return refs === "" ? [] : refs.split(" ");
}

export function marksOf({ marks }: { marks: string }): string[] {
  return marks === "" ? [] : marks.split("\t");
}

export function joinMarks(marks: Iterable<string>): string {
  return [...new Set(marks)].sort().join("\t");
}

type Marked = Pick<ArticleRow, "marks" | "low">;

/** The marks as clients see them. A low score shows as two more, which are never stored. */
export function shownMarks(row: Marked): string[] {
  if (row.marks === "" && !row.low) return [];
  const marks = marksOf(row);
  const derived = row.low && !marks.includes(SPARED) ? ["read", LOW_SCORE] : [];
  return [...new Set([...marks.filter((mark) => !isPrivateMark(mark)), ...derived])];
}

export function isUnread(row: Marked): boolean {
  const marks = marksOf(row);
  return !marks.includes("read") && (!row.low || marks.includes(SPARED));
}

export function shelfOf(row: Marked & { hidden: number }): number {
  const wanted = isUnread(row) || marksOf(row).includes("tick");
  if (row.hidden) return wanted ? Shelf.hiddenWanted : Shelf.hiddenDone;
  return wanted ? Shelf.wanted : Shelf.done;
}
