import { SourceError } from "../../backends/source-error.ts";
import type { Parts } from "../../daemon/parts.ts";
import { decode, messageAtHand, rawMessage } from "../../daemon/reading/messages.ts";
import { isUnread, type ArticleRow } from "../../daemon/store/article-row.ts";
import { groupById } from "../../daemon/store/groups.ts";
import { slicesOf } from "../../daemon/store/slices.ts";
import { escapeMarkup } from "../../formats/feed/markup.ts";
import type { DecodedMessage } from "../../formats/mime/decode.ts";
import { titleOf } from "./feeds.ts";
import { feedId, itemId, labelId, stateId } from "./ids.ts";
import { isStarred } from "./streams.ts";

export interface Item {
  id: string;
  crawlTimeMsec: string;
  timestampUsec: string;
  published: number;
  updated: number;
  title: string;
  author: string;
  canonical: { href: string }[];
  alternate: { href: string; type: string }[];
  categories: string[];
  origin: { streamId: string; title: string; htmlUrl: string };
  /** Nothing else may be in it: Newsboat takes its first member for the content. */
  summary: { content: string };
  enclosure: { href: string; type: string; length?: number }[];
}

type Content = Pick<DecodedMessage, "text" | "html" | "attachments">;

const AT_ONCE = 8;

/** An article whose body cannot be had just now is left out: a client would keep a stand-in for good. */
export async function* itemsOf(parts: Parts, rows: ArticleRow[]): AsyncGenerator<Item> {
  const unreachable = new Set<string>();
  async function itemOf(row: ArticleRow): Promise<Item | undefined> {
    const group = groupById(parts.store, row.groupId);
    const content = group && (await contentOf(row, group.server));
    if (!content) return undefined;
    const published = Math.floor((row.date ?? row.arrivedAt) / 1000);
    const states = ["reading-list", isUnread(row) ? "fresh" : "read", ...(isStarred(row) ? ["starred"] : [])];
    const links = row.link === null ? [] : [{ href: row.link, type: "text/html" }];
    return {
      id: itemId(row.id),
      crawlTimeMsec: String(row.arrivedAt),
      timestampUsec: String(row.arrivedAt * 1000),
      published,
      updated: published,
      title: row.subject,
      author: row.senderName || row.senderAddress,
      canonical: links,
      alternate: links,
      categories: [...states.map(stateId), ...(group.topic === null ? [] : [labelId(group.topic)])],
      origin: { streamId: feedId(group.id), title: titleOf(group), htmlUrl: group.site ?? "" },
      summary: { content: htmlOf(content) },
      enclosure: content.attachments.flatMap(({ remoteUrl, contentType, bytes }) =>
        remoteUrl === null ? [] : { href: remoteUrl, type: contentType, length: bytes || undefined },
      ),
    };
  }

  async function contentOf(row: ArticleRow, server: string): Promise<Content | undefined> {
    try {
      const raw = await (unreachable.has(server) ? messageAtHand : rawMessage)(parts, row);
      // A feed's images are its content. In mail they tell the sender who reads it.
      return raw && (await decode(parts, raw, row.standalone === 1));
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      if (error.fault === "gone") return { text: error.message, html: null, attachments: [] };
      if (error.fault === "offline" || error.fault === "auth") unreachable.add(server);
      return undefined;
    }
  }

  for (const slice of slicesOf(rows, AT_ONCE)) {
    for (const item of await Promise.all(slice.map(itemOf))) if (item) yield item;
  }
}

/** Attached files need the token, so they are only named. */
function htmlOf({ html, text, attachments }: Content): string {
  const lines = escapeMarkup(text.trimEnd()).replaceAll("\n", "<br>");
  const files = attachments.flatMap(({ remoteUrl, filename }) => (remoteUrl === null ? filename : []));
  const note = files.length > 0 ? `<p>Attached: ${escapeMarkup(files.join(", "))}</p>` : "";
  return (html ?? `<div style="white-space: pre-wrap">${lines}</div>`) + note;
}
