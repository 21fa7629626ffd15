import { troubleOf } from "../daemon/groups/groups.ts";
import { groupParameters, parseParameters } from "../daemon/groups/parameters.ts";
import type { Parts } from "../daemon/parts.ts";
import type * as lists from "../daemon/reading/lists.ts";
import { overviewOfRow, shownMarks, type ListedRow } from "../daemon/store/article-row.ts";
import type { GroupRow } from "../daemon/store/groups.ts";
import { printedMarks } from "../daemon/store/mark-spans.ts";
import type * as activity from "../daemon/sync/activity.ts";
import type { DecodedMessage } from "../formats/mime/decode.ts";
import { withoutSecrets } from "../formats/feed/urls.ts";
import type * as formats from "../formats/overview.ts";
import { depthsOf } from "../formats/summary/depths.ts";
import type { Formatter } from "../formats/summary/format.ts";
import type { Content, Group, Heading, Listed, Overview, Thread, Timetable } from "./schemas.ts";

// Stored rows as clients see them.

const printTime = (time: number | null): string | null => (time === null ? null : new Date(time).toISOString());

export function groupPath(group: GroupRow): string {
  return `/v1/groups/${encodeURIComponent(group.fullName)}`;
}

/** A feed's URL can hold a login or a key. */
export function shownSource({ source }: GroupRow): string | null {
  return source !== null && /^https?:\/\//i.test(source) && URL.canParse(source) ? withoutSecrets(source) : source;
}

export function groupView(parts: Parts, group: GroupRow, withRanges = true): Group {
  const { server, name, title, description, site, level, topic, total, unread, estimate } = group;
  const { read = "", ...marks } = withRanges ? printedMarks(parts.store, group.id) : {};
  const ownParameters = parseParameters(group.parameters);
  return {
    id: group.fullName,
    server,
    name,
    title,
    description,
    source: shownSource(group),
    site,
    level,
    topic,
    total,
    unread,
    writable: parts.servers.find(server)?.writable ?? false,
    estimate,
    role: group.role,
    ...(withRanges && { read, marks }),
    parameters: groupParameters(parts.store, group),
    ownParameters,
    syncedAt: printTime(group.syncedAt),
    nextTry: printTime(parts.scheduler.nextTry(group)),
    error: troubleOf(parts, group),
  };
}

export function timetableView({ group, syncedAt, nextTry, error }: activity.Timetable): Timetable {
  return { group, syncedAt: printTime(syncedAt), nextTry: printTime(nextTry), error };
}

export function headingView(overview: formats.Overview): Heading {
  const { messageId, subject, author, references, lines, bytes, link } = overview;
  const { to = "", cc = "" } = overview.extra;
  return { messageId, subject, from: author, to, cc, date: printTime(overview.date), references, lines, bytes, link };
}

export function overviewView(group: GroupRow, row: ListedRow): Overview {
  const { messageId, subject, from, to, cc, date, references, lines, bytes, link } = headingView(overviewOfRow(row));
  // Spelt out, since a spread here takes as long as the rest of a page.
  return {
    group: group.fullName,
    number: row.number,
    messageId,
    subject,
    from,
    to,
    cc,
    date,
    references,
    lines,
    bytes,
    link,
    score: row.score,
    provisional: row.provisional === 1,
    hidden: row.hidden === 1,
    offline: row.offline === 1,
    marks: shownMarks(row),
    parent: row.parent,
    thread: row.thread,
  };
}

export function listedView(group: GroupRow, row: ListedRow, format?: Formatter, depth?: number): Listed {
  const view: Listed = overviewView(group, row);
  const { number, marks, score } = view;
  if (format) view.line = format({ overview: overviewOfRow(row), number, marks, score, depth });
  return view;
}

export function threadView(group: GroupRow, thread: lists.Thread, format?: Formatter): Thread {
  const depths = format ? depthsOf(thread.articles) : [];
  return { ...thread, articles: thread.articles.map((row, index) => listedView(group, row, format, depths[index])) };
}

/** `path` is the message's own, under which its attachments are served. */
export function contentView(path: string, { attachments, ...content }: DecodedMessage): Content {
  return {
    ...content,
    attachments: attachments.map(({ remoteUrl, ...attachment }, index) => ({
      ...attachment,
      remote: remoteUrl !== null,
      url: remoteUrl ?? `${path}/attachments/${index + 1}`,
    })),
  };
}
