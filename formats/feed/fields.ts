import { decodeHTMLStrict } from "entities/decode";
import type { MediaNs } from "feedsmith";
import type { Mailbox } from "../address.ts";
import { parseDate } from "../dates.ts";
import type { Body, Enclosure } from "./feed.ts";
import { looksLikeHtml, looseWordsOf } from "./html.ts";
import { webUrl } from "./urls.ts";

type Maybe<Value> = Value | undefined;

export interface WrittenEnclosure {
  url?: Maybe<string>;
  type?: Maybe<string>;
  length?: Maybe<number>;
}

/** The first date that can be read. The start of 1970 is what programs print when they have none. */
export function firstDate(...dates: Maybe<string>[]): number | null {
  for (const text of dates) {
    const date = text === undefined ? null : parseDate(text);
    if (date !== null && Math.abs(date) > 86_400_000) return date;
  }
  return null;
}

/** All the names, with the first one's address. */
export function authorOf(people: Maybe<{ name?: Maybe<string>; email?: Maybe<string> }[]>): Maybe<Mailbox> {
  if (!people) return undefined;
  const name = [...new Set(people.map((person) => looseWordsOf(person.name)).filter(Boolean))].join(", ");
  const address = people[0]?.email?.replace(/^mailto:/i, "") ?? "";
  return name || address ? { name, address } : undefined;
}

/** The body from a field that may be HTML or plain text. */
export function guessBody(text: Maybe<string>, base: string): Body {
  if (text !== undefined && looksLikeHtml(text)) return { type: "html", text, base };
  const decoded = decodeHTMLStrict(text ?? "");
  // Some feeds escape their HTML twice.
  if (decoded.startsWith("<") && looksLikeHtml(decoded)) return { type: "html", text: decoded, base };
  return { type: "plain", text: decoded.replace(/^[ \t]+/gm, ""), base };
}

export function enclosuresOf(written: readonly WrittenEnclosure[], base: string): Enclosure[] {
  const enclosures = new Map<string, Enclosure>();
  for (const { url: reference, type, length = 0 } of written) {
    const url = webUrl(reference, base);
    const bytes = Number.isSafeInteger(length) && length > 0 ? length : undefined;
    if (url && !enclosures.has(url)) enclosures.set(url, { url, type, bytes });
  }
  return [...enclosures.values()];
}

/** Media RSS's sound and film. Its pictures are mostly one illustration in several sizes, and a group is one item. */
export function recordingsOf(media: Maybe<MediaNs.ItemOrFeed>): WrittenEnclosure[] {
  return [...(media?.contents ?? []), ...(media?.groups ?? []).flatMap((group) => group.contents?.[0] ?? [])]
    .filter(({ type, medium }) => /^(audio|video)/.test(type ?? medium ?? ""))
    .map(({ url, type, fileSize }) => ({ url, type, length: fileSize }));
}

export function descriptionOf(media: Maybe<MediaNs.ItemOrFeed>): Maybe<string> {
  return (media?.description ?? media?.groups?.[0]?.description)?.value;
}

/** An id that is also the address of the entry's page. */
export function permalink(id: Maybe<string>): Maybe<string> {
  return /^https?:\/\//i.test(id ?? "") ? id : undefined;
}
