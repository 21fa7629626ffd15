// The messages within a message: the parts of a MIME digest, forwarded messages, and digests in plain text.
import { findBody, withLineFeeds } from "./head.ts";
import { limits } from "./limits.ts";
import { splitMultipart } from "./mime/multipart.ts";
import { parsePart, type Part } from "./mime/part.ts";
import { decodeTransfer } from "./mime/transfer-encoding.ts";

/** RFC 1153 has lines of 70 and of 30 hyphens. Real lists vary them. */
const DIGEST_RULE = /^-{27,}[ \t]*\r?\n/gm;
/** RFC 934 takes any line that starts with a hyphen and no space; mail readers all write words between hyphens. */
const FORWARD_RULE =
  /^(?:-{2,} ?[^\n]{0,60}(?:forward|original message)[^\n]{0,60}|Begin forwarded message:\r?)(?:\n|$)/gim;
const FIELD = /^[!-9;-~]+:/;

/** MIME parts that are messages, or else the messages between rules in the text. Empty when there are none. */
export function splitDigest(message: Uint8Array, problems: Set<string>): Buffer[] {
  const leaves = [...leavesOf(parsePart(withLineFeeds(message), problems), 0, { left: limits.mimeParts }, problems)];
  const decoded = (types: RegExp): Buffer[] =>
    leaves.filter(({ type }) => types.test(type)).map(({ body, encoding }) => decodeTransfer(body, encoding, problems));
  const attached = decoded(/^message\/(rfc822|global|news)$/).filter(({ length }) => length > 0);
  if (attached.length > 0) return attached;
  return leaves.filter(({ type }) => type === "text/plain").flatMap((part) => splitText(part, problems));
}

function* leavesOf(
  part: Part,
  depth: number,
  parts: { left: number },
  problems: Set<string>,
): Generator<Part, void, void> {
  if (!part.type.startsWith("multipart/")) return yield part;
  if (depth >= limits.mimeDepth || parts.left <= 0)
    return void problems.add(
      `It has too many parts to read them all (the limit is ${limits.mimeParts}, nested ${limits.mimeDepth} deep)`,
    );
  const within = splitMultipart(part.body, part.parameters.get("boundary") ?? "", parts.left, problems).parts;
  parts.left -= within.length;
  const usual = part.type === "multipart/digest" ? "message/rfc822" : "text/plain";
  for (const bytes of within) yield* leavesOf(parsePart(bytes, problems, usual), depth + 1, parts, problems);
}

function splitText(part: Part, problems: Set<string>): Buffer[] {
  const text = decodeTransfer(part.body, part.encoding, problems).toString("latin1");
  const listed = betweenRules(text, DIGEST_RULE, true);
  const messages = listed.length > 0 ? listed : betweenRules(text, FORWARD_RULE, false);
  const charset = /^[\w.:-]+$/.exec(part.parameters.get("charset") ?? "")?.[0];
  return messages.map((message) => Buffer.from(inCharset(message.replace(/(?<=^|\n)- (?=-)/g, ""), charset), "latin1"));
}

/** A rule counts when a head follows it, so one that an author drew stays in the text. */
function betweenRules(text: string, rule: RegExp, isDigest: boolean): string[] {
  const messages: string[] = [];
  for (const { piece, before } of piecesOf(text, rule)) {
    const start = piece.replace(/^\s*\n/, "");
    const isClosing = isDigest ? /^End of [^\n]*(?:\n\*+)?\s*(?:$|\n\r?\n)/i.test(start) : /^-+ ?end/i.test(before);
    if (isClosing || start.startsWith("Subject: Digest Footer")) messages.push("");
    else if (opensWithHead(start)) messages.push(start);
    else if (messages.at(-1) && start.trim() !== "") messages.push(`${messages.pop()}${before}${piece}`);
  }
  return messages.filter((message) => message !== "").map(withOneLineEnd);
}

/** Not `trimEnd`, which takes the last byte of "à" for a space. */
function withOneLineEnd(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\n" || text[end - 1] === "\r") end--;
  return `${text.slice(0, end)}\n`;
}

function* piecesOf(text: string, rule: RegExp): Generator<{ before: string; piece: string }> {
  let last: { before: string; end: number } | undefined;
  for (const { 0: before, index } of text.matchAll(rule)) {
    if (last) yield { before: last.before, piece: text.slice(last.end, index) };
    last = { before, end: index + before.length };
  }
  if (last) yield { before: last.before, piece: text.slice(last.end) };
}

function opensWithHead(text: string): boolean {
  const head = headOf(text);
  return FIELD.test(head) && (head.match(/^(?:from|date|sent|subject|message-id):/gim)?.length ?? 0) >= 2;
}

/** Mailman turns each message into text in the digest's charset, whatever type the message's head still names. */
function inCharset(message: string, charset: string | undefined): string {
  if (charset === undefined || /^(us-)?ascii$/i.test(charset)) return message;
  const head = headOf(message);
  const { type, parameters, encoding } = parsePart(Buffer.from(head, "latin1"), new Set());
  const isStillMime =
    /^(base64|quoted-printable)$/.test(encoding) || message.includes(`\n--${parameters.get("boundary") ?? "\0"}`);
  if (isStillMime || (type === "text/plain" && parameters.get("charset") === charset)) return message;
  const rest = head.replace(/^content-type:[^\n]*\n(?:[ \t][^\n]*\n)*/gim, "");
  return `Content-Type: text/plain; charset=${charset}\n${rest}${message.slice(head.length)}`;
}

function headOf(text: string): string {
  return text.slice(0, findBody(Buffer.from(text.slice(0, limits.headerChars * 8), "latin1")).headEnd);
}
