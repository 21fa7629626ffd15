import { createHash } from "node:crypto";
import { parseAuthor, type Mailbox } from "./address.ts";
import { asBuffer } from "./charset.ts";
import { parseDate, parseZonedDate } from "./dates.ts";
import { decodeWords } from "./encoded-words.ts";
import { fieldsNamed, findBody, header, parseHead, type Head } from "./head.ts";
import { limits } from "./limits.ts";
import { parseAncestors, parseMessageId } from "./message-ids.ts";

export interface Size {
  /** Lines in the body. */
  lines: number;
  /** Bytes in the whole message. */
  bytes: number;
  /** Bytes in the body, or in the whole message where the source gives only that. Score files call it `chars`. */
  chars: number;
}

/** What is known of an article without its body. All text is decoded and on one line. */
export interface Overview extends Size {
  messageId: string;
  subject: string;
  /** The whole From header. */
  from: string;
  author: Mailbox;
  /** Milliseconds since 1970. */
  date: number | null;
  /** Minutes by which the sender's clock was ahead of UTC, unless that is 0. */
  zone?: number;
  /** Oldest first. */
  references: string[];
  /** The article's page on the web. */
  link: string | null;
  /** Those of `EXTRA_HEADERS` that the article has. */
  extra: Record<string, string>;
}

export const EXTRA_HEADERS = ["to", "cc", "newsgroups", "keywords", "xref"] as const;

/** All that `overviewOf` looks at. */
// oxfmt-ignore
const USED = fieldsNamed([
  "from", "date", "subject", "message-id", "references", "in-reply-to", "archived-at", "injection-date", "received",
  ...EXTRA_HEADERS,
]);
const INVENTED = "@tidings.invalid>";

/** The overview of a whole message. Any bytes will do. */
export function parseOverview(message: Uint8Array): Overview {
  const body = asBuffer(message).subarray(findBody(message).bodyStart);
  return overviewOf(
    parseHead(message, USED),
    { lines: countLines(body), bytes: message.length, chars: body.length },
    body,
  );
}

/** The body, where it is at hand, tells apart messages that have the same head and no Message-ID. */
export function overviewOf(head: Head, size: Size, body?: Buffer): Overview {
  const from = header(head, "from").slice(0, limits.headerChars);
  const sent = parseZonedDate(header(head, "date"));
  const extra: Record<string, string> = {};
  for (const name of EXTRA_HEADERS) {
    const values = head.get(name);
    if (values) extra[name] = oneLine(values.join(", "));
  }
  return {
    messageId: parseMessageId(header(head, "message-id").slice(0, limits.headerChars)) ?? inventId(head, body),
    subject: oneLine(header(head, "subject")),
    from: oneLine(from),
    author: parseAuthor(from),
    date: sent?.time ?? deliveryDate(head),
    zone: sent?.zone || undefined,
    references: parseAncestors(header(head, "references"), header(head, "in-reply-to")),
    link: /^<?(https?:[^<>]+)>?$/i.exec(header(head, "archived-at"))?.[1]?.replace(/\s+/g, "") ?? null,
    extra,
    ...size,
  };
}

export const hasInventedId = ({ messageId }: Overview): boolean => messageId.endsWith(INVENTED);

export function countLines(body: Buffer): number {
  let lines = body.length > 0 && body.at(-1) !== 0x0a ? 1 : 0;
  for (let end = body.indexOf(0x0a); end >= 0; end = body.indexOf(0x0a, end + 1)) lines++;
  return lines;
}

function oneLine(value: string): string {
  const text = decodeWords(value.slice(0, limits.headerChars));
  return (/[\x00-\x1f\x7f]/.test(text) ? text.replace(/[\x00-\x1f\x7f]+/g, " ") : text).trim();
}

function deliveryDate(head: Head): number | null {
  const received = header(head, "received");
  return parseDate(header(head, "injection-date")) ?? parseDate(received.slice(received.lastIndexOf(";") + 1));
}

/** Made from what no mail reader rewrites, so that the message gets the same id every time. */
function inventId(head: Head, body?: Buffer): string {
  const lasting = ["from", "to", "date", "subject", "received"].map((name) => header(head, name));
  // Mailboxes differ in their line ends and in how they quote "From ".
  if (body) lasting.push(body.toString("latin1", 0, limits.headBytes).replace(/[\s>]+/g, ""));
  return `<${createHash("sha256").update(lasting.join("\n")).digest("hex").slice(0, 24)}${INVENTED}`;
}
