import { hash } from "node:crypto";
import { unescape } from "node:querystring";
import type { Mailbox } from "../address.ts";
import { unixLines } from "../charset.ts";
import { encodeWords } from "../encoded-words.ts";
import type { Head } from "../head.ts";
import { limits } from "../limits.ts";
import { countLines, overviewOf, parseOverview, type Overview } from "../overview.ts";
import type { Body, Enclosure, Entry } from "./feed.ts";
import { standaloneHtml, wordsOf } from "./html.ts";
import { oneLine, withoutControls } from "./markup.ts";

/** RFC 5322, section 2.1.1, allows 998 bytes in a line. This leaves room for the header's name. */
const LINE = 900;
const FULL_LINE = new RegExp(`.{${LINE}}(?=.)`, "gy");
const MADE_UP_SUBJECT_CHARS = 80;

export interface Message {
  raw: Uint8Array;
  /** What `parseOverview` would find in `raw`, without reading its head again. */
  overview: () => Overview;
}

/** An entry as an RFC 5322 message. It depends on nothing but the arguments, so an undated entry has no Date. */
export function printMessage(entry: Entry, messageId: string, fallbackAuthor: Mailbox): Message {
  const categories = [...new Set(entry.categories)].filter(Boolean).join(", ");
  const text = textPart(entry.body.text ? entry.body : { ...entry.body, type: "plain", text: entry.link ?? "" });
  const content = entry.enclosures.length > 0 ? multipart([text, ...entry.enclosures.map(enclosurePart)]) : text;
  const head = new Map<string, string[]>();
  let printed = "";
  const add = (name: string, value: string): void => {
    printed += `${name}: ${value}\n`;
    head.set(name.toLowerCase(), [value.replaceAll("\n", "").trim()]);
  };
  add("From", mailbox(entry.author ?? fallbackAuthor));
  add("Subject", headerText(entry.title || madeUpSubject(entry)));
  if (entry.date !== null) add("Date", new Date(entry.date).toUTCString().replace("GMT", "+0000"));
  add("Message-ID", messageId);
  if (entry.link) add("Archived-At", `<${foldedUrl(entry.link)}>`);
  if (categories) add("Keywords", headerText(categories));
  const raw = Buffer.from(`${printed}MIME-Version: 1.0\n${content}`);
  return { raw, overview: () => overviewFrom(head, raw) };
}

function overviewFrom(head: Head, raw: Buffer): Overview {
  const body = raw.subarray(raw.indexOf("\n\n") + 2);
  if (raw.length - body.length > limits.headBytes) return parseOverview(raw);
  return overviewOf(head, { lines: countLines(body), bytes: raw.length, chars: body.length });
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
  const content = `${unixLines(withoutControls(type === "html" ? standaloneHtml(text, base) : text))}\n`;
  // A character takes three bytes at most.
  const fits = content.split("\n").every((line) => line.length * 3 <= 998 || Buffer.byteLength(line) <= 998);
  const encoded = fits ? content : base64Lines(content);
  return `Content-Type: text/${type}; charset=utf-8\nContent-Transfer-Encoding: ${fits ? "8bit" : "base64"}\n\n${encoded}`;
}

function base64Lines(text: string): string {
  const digits = Buffer.from(text).toString("base64");
  let lines = "";
  for (let at = 0; at < digits.length; at += 76) lines += `${digits.slice(at, at + 76)}\n`;
  return lines;
}

function enclosurePart({ url, type = "", bytes }: Enclosure): string {
  const name = fileName(url);
  const escaped = (): string => Buffer.from(name).toString("hex").toUpperCase().replace(/../g, "%$&");
  const parameter = /^[ -~]*$/.test(name) && !name.includes("=?") ? `=${quoted(name)}` : `*=utf-8''${escaped()}`;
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
  return /^[ -~]*$/.test(name) ? name.slice(-200) : Array.from(name).slice(-75).join("");
}

function multipart(parts: string[]): string {
  // No text can hold its own digest.
  const boundary = hash("sha256", parts.join("")).slice(0, 32);
  const body = parts.map((part) => `--${boundary}\n${part}\n`).join("");
  return `Content-Type: multipart/mixed; boundary=${boundary}\n\n${body}--${boundary}--\n`;
}
