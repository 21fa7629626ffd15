import { unescape } from "node:querystring";
import { decodeWords } from "../encoded-words.ts";
import { header } from "../head.ts";
import type { EmbeddedFile } from "./embedded.ts";
import { parsePart, type Part } from "./part.ts";
import { absoluteUrl } from "./url.ts";

export interface Attachment {
  /** Never empty, never a path. */
  filename: string;
  /** Safe to put in an HTTP header. */
  contentType: string;
  /** For a remote file, the size that the sender gives, or 0. */
  bytes: number;
  /** Meant to be seen in the message, not only saved. */
  inline: boolean;
  /** Where the file is, if the message only points at it. */
  remoteUrl: string | null;
}

export interface AttachedFile {
  listing: Attachment;
  contentId: string;
  /** As the sender names it. */
  charset?: string;
  content: Buffer | null;
}

/** File systems allow 255 bytes, which leaves room for an extension. */
const STEM_BYTES = 230;

// oxfmt-ignore
const EXTENSIONS = new Map(Object.entries({
  "text/plain": "txt", "text/calendar": "ics", "text/vcard": "vcf", "text/x-vcard": "vcf", "image/jpeg": "jpg",
  "image/svg+xml": "svg", "audio/mpeg": "mp3", "message/rfc822": "eml", "application/pgp-signature": "asc",
  "application/pkcs7-signature": "p7s", "application/msword": "doc",
}));

/** `number` counts from 1, and names a file that has no name. */
export function attachedFile(part: Part, content: Buffer, number: number): AttachedFile {
  const contentId = header(part.head, "content-id").replace(/[<>\s]/g, "");
  const listing = {
    filename: safeFilename(part.filename) || inventFilename(part.type, number),
    contentType: part.type,
    bytes: content.length,
    inline: part.disposition === "inline" || (part.disposition === "" && contentId !== ""),
    remoteUrl: null,
  };
  return { listing, contentId, charset: part.parameters.get("charset"), content };
}

/** A file that stood in the text. Only its name tells its type. */
export function embeddedFile({ filename, content }: EmbeddedFile, number: number): AttachedFile {
  const name = safeFilename(filename) || `attachment-${number}.bin`;
  const extension = name.slice(name.lastIndexOf(".") + 1).toLowerCase();
  const contentType = /^(png|gif|jpeg|webp)$/.test(extension)
    ? `image/${extension}`
    : ([...EXTENSIONS].find(([, each]) => each === extension)?.[0] ?? "application/octet-stream");
  const listing = { filename: name, contentType, bytes: content.length, inline: false, remoteUrl: null };
  return { listing, contentId: "", content };
}

/** The file on the web that a message/external-body part points at (RFC 2017), if it does. */
export function remoteFile(part: Part, content: Buffer, number: number): AttachedFile | undefined {
  if (part.type !== "message/external-body" || part.parameters.get("access-type")?.toLowerCase() !== "url")
    return undefined;
  const url = absoluteUrl((part.parameters.get("url") ?? "").replace(/\s+/g, ""));
  if (!url?.protocol.startsWith("http")) return undefined;
  const inner = parsePart(content, new Set(), "application/octet-stream");
  const length = header(inner.head, "content-length");
  const listing = {
    filename:
      safeFilename(inner.filename || part.filename || unescape(url.pathname)) || inventFilename(inner.type, number),
    contentType: inner.type,
    bytes: /^\d{1,15}$/.test(length) ? Number(length) : 0,
    inline: false,
    remoteUrl: url.href,
  };
  return { listing, contentId: "", content: null };
}

function safeFilename(written: string): string {
  const path = decodeWords(written);
  const name = path
    .slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1)
    // Direction marks can make "fdp.exe" read as "exe.pdf".
    .replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu, "")
    .replace(/^(?:[.\s]|[a-z]:(?! ))+/i, "")
    .trimEnd();
  const extension = /\.\w{1,20}$/.exec(name)?.[0] ?? "";
  const stem = name.slice(0, name.length - extension.length);
  return stem.slice(0, new TextEncoder().encodeInto(stem, new Uint8Array(STEM_BYTES)).read) + extension;
}

function inventFilename(type: string, number: number): string {
  return `attachment-${number}.${EXTENSIONS.get(type) ?? /\/(?:x-)?([a-z0-9]{1,5})$/.exec(type)?.[1] ?? "bin"}`;
}
