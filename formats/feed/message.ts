import { createHash } from "node:crypto";
import { unescape } from "node:querystring";
import type { Mailbox } from "../address.ts";
import { encodeWords } from "../encoded-words.ts";
import { limits } from "../limits.ts";
import type { Body, Enclosure, Entry } from "./feed.ts";
import { standaloneHtml, wordsOf } from "./html.ts";
import { oneLine, withoutControls } from "./markup.ts";

/** RFC 5322, section 2.1.1, allows 998 bytes in a line. This leaves room for the header's name. */
const LINE = 900;
const FULL_LINE = new RegExp(`.{${LINE}}(?=.)`, "gy");
const MADE_UP_SUBJECT_CHARS = 80;

/** An entry as an RFC 5322 message. It depends on nothing but the arguments, so an undated entry has no Date. */
export function printMessage(entry: Entry, messageId: string, fallbackAuthor: Mailbox): Uint8Array {
  const categories = [...new Set(entry.categories)].filter(Boolean).join(", ");
  const text = textPart(entry.body.text ? entry.body : { ...entry.body, type: "plain", text: entry.link ?? "" });
  const lines = [
    `From: ${mailbox(entry.author ?? fallbackAuthor)}`,
    `Subject: ${headerText(entry.title || madeUpSubject(entry))}`,
    entry.date !== null && `Date: ${new Date(entry.date).toUTCString().replace("GMT", "+0000")}`,
    `Message-ID: ${messageId}`,
    entry.link && `Archived-At: <${foldedUrl(entry.link)}>`,
    categories && `Keywords: ${headerText(categories)}`,
    "MIME-Version: 1.0",
    entry.enclosures.length > 0 ? multipart([text, ...entry.enclosures.map(enclosurePart)]) : text,
  ];
  return new TextEncoder().encode(lines.filter(Boolean).join("\n"));
}

function madeUpSubject({ body, link, enclosures }: Entry): string {
  const start = body.text.slice(0, 20_000);
  const words = body.type === "html" ? wordsOf(start) : oneLine(start);
  if (words.length <= MADE_UP_SUBJECT_CHARS) return words || (link ?? fileName(enclosures[0]?.url ?? ""));
  return `${cut(words, MADE_UP_SUBJECT_CHARS).replace(/ \S{0,20}$/, "")}…`;
}

function cut(text: string, length: number): string {
  return text.slice(0, length).replace(/[\ud800-\udbff]$/, "");
}

/** Anything but short, plain ASCII goes in encoded words (RFC 2047), where it cannot be taken for syntax. */
function headerText(text: string, plain = (line: string): string => line): string {
  const line = cut(oneLine(text), limits.feedHeaderChars);
  if (/^[ -~]*$/.test(line) && !line.includes("=?") && plain(line).length <= LINE - 260) return plain(line);
  return encodeWords(line).join("\n ");
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** The brackets are there even when empty, or a name such as `ada@work` would be read as the address. */
function mailbox({ name, address }: Mailbox): string {
  const isSound = /^[\p{L}\d_.!#$%&'*+/=^`{|}~-]{1,64}@[\p{L}\d.-]{1,190}$/u.test(address);
  const shown = name || (isSound ? "" : address);
  return `${shown && `${headerText(shown, quoted)} `}<${isSound ? address : ""}>`;
}

/** Readers drop white space from a URL in a header: RFC 5064, section 2.2, and RFC 2017, section 3.1. */
function foldedUrl(url: string): string {
  return url.replace(/["\\]/g, encodeURIComponent).replace(FULL_LINE, "$&\n ");
}

function textPart({ type, text, base }: Body): string {
  const content = `${withoutControls(type === "html" ? standaloneHtml(text, base) : text).replace(/\r\n?/g, "\n")}\n`;
  const fits = content.split("\n").every((line) => Buffer.byteLength(line) <= 998);
  const encoded = fits
    ? content
    : Buffer.from(content)
        .toString("base64")
        .replace(/.{1,76}/g, "$&\n");
  return `Content-Type: text/${type}; charset=utf-8\nContent-Transfer-Encoding: ${fits ? "8bit" : "base64"}\n\n${encoded}`;
}

function enclosurePart({ url, type = "", bytes }: Enclosure): string {
  const name = fileName(url);
  const escaped = Buffer.from(name).toString("hex").toUpperCase().replace(/../g, "%$&");
  const parameter = /^[ -~]*$/.test(name) && !name.includes("=?") ? `=${quoted(name)}` : `*=utf-8''${escaped}`;
  return [
    `Content-Type: message/external-body; access-type=URL;\n URL="${foldedUrl(url)}"`,
    "",
    `Content-Type: ${/^[\w.+-]{1,100}\/[\w.+-]{1,100}/.exec(type)?.[0].toLowerCase() ?? "application/octet-stream"}`,
    ...(bytes === undefined ? [] : [`Content-Length: ${bytes}`]),
    `Content-Disposition: attachment; filename${parameter}`,
    "\n",
  ].join("\n");
}

/** The last part of the path. Of a long one the end is kept, which has the extension. */
function fileName(url: string): string {
  const path = URL.parse(url)?.pathname ?? "";
  const name = oneLine(unescape(path)).split(/[/\\]/).findLast(Boolean) ?? "enclosure";
  return Array.from(name)
    .slice(/^[ -~]*$/.test(name) ? -200 : -75)
    .join("");
}

function multipart(parts: string[]): string {
  // No text can hold its own digest.
  const boundary = createHash("sha256").update(parts.join("")).digest("hex").slice(0, 32);
  const body = parts.map((part) => `--${boundary}\n${part}\n`).join("");
  return `Content-Type: multipart/mixed; boundary=${boundary}\n\n${body}--${boundary}--\n`;
}
