import { isAscii } from "node:buffer";
import { randomUUID } from "node:crypto";
import { mimeFunctions } from "../on-demand.ts";
import { encode, wrap } from "nodemailer/lib/qp";
import { asBuffer } from "../charset.ts";
import type { Enclosure } from "./letter.ts";
import { fold, LONGEST_LINE } from "./print-head.ts";

/** A part's Content headers, an empty line and its body, in pieces. Lines end in LF. */
type Entity = (string | Uint8Array)[];

const BASE64_LINE = 76;

/** In a digest, the enclosed messages go into one multipart/digest (RFC 2046, section 5.1.5). */
export function printBody(text: string, files: Enclosure[], asDigest: boolean): Entity {
  if (files.length === 0) return textPart(text);
  const messages = asDigest ? files.filter(isWholeMessage) : [];
  const digest = messages.length > 0 ? [multipart("digest", messages.map(filePart))] : [];
  const others = files.filter((file) => !messages.includes(file)).map(filePart);
  return multipart("mixed", [textPart(text), ...digest, ...others]);
}

function multipart(subtype: string, parts: Entity[]): Entity {
  const boundary = `=_${randomUUID()}`;
  return [
    `Content-Type: multipart/${subtype};\n boundary="${boundary}"\n`,
    ...parts.flatMap((part) => [`\n--${boundary}\n`, ...part]),
    `\n--${boundary}--\n`,
  ];
}

function textPart(text: string): Entity {
  const lines = text.replace(/\r\n?/g, "\n") + (/[\r\n]$/.test(text) ? "" : "\n");
  const bytes = Buffer.from(lines);
  const isPlain = isAscii(bytes) && fitsInLines(bytes);
  const encoded = isPlain ? lines : wrap(encode(lines.replaceAll("\n", "\r\n")), BASE64_LINE).replaceAll("\r\n", "\n");
  const encoding = isPlain ? "7bit" : "quoted-printable";
  return [`Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: ${encoding}\n\n`, encoded];
}

function filePart(file: Enclosure): Entity {
  const { filename, contentType, content } = file;
  const disposition = fold(
    `Content-Disposition: ${mimeFunctions().buildHeaderValue({ value: "attachment", params: { filename } })}`,
  );
  const head = (type: string, encoding: string): string =>
    `Content-Type: ${type}\n${disposition}Content-Transfer-Encoding: ${encoding}\n\n`;
  if (isWholeMessage(file)) return [head(contentType, isAscii(content) ? "7bit" : "8bit"), content];
  // RFC 2045, section 6.4, forbids encoding these types.
  const type = /^(message|multipart)\//.test(contentType) ? "application/octet-stream" : contentType;
  return [head(type, "base64"), base64Lines(content)];
}

function isWholeMessage({ contentType, content }: Enclosure): boolean {
  return contentType === "message/rfc822" && fitsInLines(asBuffer(content));
}

function fitsInLines(bytes: Buffer): boolean {
  for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
    end = bytes.indexOf("\n", start);
    if (end < 0) end = bytes.length;
    if (end - start > LONGEST_LINE) return false;
  }
  return !bytes.includes(0) && !bytes.includes("\r");
}

export function base64Lines(content: Uint8Array): Buffer {
  const text = asBuffer(content).toString("base64");
  const lines = Buffer.alloc(text.length + Math.ceil(text.length / BASE64_LINE), "\n");
  for (let from = 0, to = 0; from < text.length; from += BASE64_LINE, to += BASE64_LINE + 1)
    lines.write(text.slice(from, from + BASE64_LINE), to, "latin1");
  return lines;
}
