import { asBuffer } from "../charset.ts";
import { FormatError } from "../errors.ts";
import { findBody } from "../head.ts";
import { limits } from "../limits.ts";
import { splitMultipart } from "../mime/multipart.ts";
import { parsePart, type Part } from "../mime/part.ts";
import { decodeTransfer } from "../mime/transfer-encoding.ts";
import type { Enclosure } from "./letter.ts";
import { base64Lines } from "./print-body.ts";

// Each function here gives back the very buffer that it was given if there is nothing to take out.

const BCC = /^(resent-)?bcc\s*:/i;
const ENCODING = /^content-transfer-encoding\s*:/i;
/** A bounce may return only the head. */
const MESSAGE = /^(message\/(rfc822|news|global|global-headers)|text\/rfc822-headers)\b/i;

interface Walk {
  filename: string;
  partsLeft: number;
  bytesLeft: number;
}

const isMessage = (type: string, filename: string): boolean => MESSAGE.test(type) || /\.eml$/i.test(filename);

/** If the file is a message, takes Bcc out of it and out of every message within it. All other bytes stay. */
export function withoutBcc(file: Enclosure): Enclosure {
  const { contentType, filename, content } = file;
  if (!isMessage(contentType, filename)) return file;
  const walk = { filename, partsLeft: limits.mimeParts, bytesLeft: limits.messageBytes };
  return { ...file, content: cleanEntity(asBuffer(content), 0, walk) };
}

function cleanEntity(given: Buffer, depth: number, walk: Walk, defaultType?: string): Buffer {
  if (depth > limits.mimeDepth || walk.partsLeft < 0 || walk.bytesLeft < 0)
    throw new FormatError(`"${walk.filename}" has too many parts, or too deep ones, to be checked for Bcc headers.`);
  const entity = withoutFields(given, BCC);
  const part = parsePart(entity, new Set(), defaultType);
  const head = entity.subarray(0, entity.length - part.body.length);
  if (part.type.startsWith("multipart/")) {
    const body = cleanParts(part, depth, walk);
    return body === part.body ? entity : Buffer.concat([head, body]);
  }
  if (!isMessage(part.type, part.filename)) return entity;

  const message = decodeTransfer(part.body, part.encoding, new Set());
  if (message !== part.body) walk.bytesLeft -= message.length;
  const cleaned = cleanEntity(message, depth + 1, walk);
  if (cleaned === message) return entity;
  if (message === part.body) return Buffer.concat([head, cleaned]);
  const encoding = Buffer.from("Content-Transfer-Encoding: base64\n");
  return Buffer.concat([encoding, withoutFields(head, ENCODING), base64Lines(cleaned)]);
}

function cleanParts({ body, type, parameters }: Part, depth: number, walk: Walk): Buffer {
  const { parts } = splitMultipart(body, parameters.get("boundary") ?? "", walk.partsLeft + 1, new Set());
  walk.partsLeft -= parts.length;
  const pieces: Buffer[] = [];
  let done = 0;
  for (const part of parts) {
    const cleaned = cleanEntity(part, depth + 1, walk, type === "multipart/digest" ? "message/rfc822" : undefined);
    if (cleaned === part) continue;
    const start = part.byteOffset - body.byteOffset;
    pieces.push(body.subarray(done, start), cleaned);
    done = start + part.length;
  }
  return pieces.length === 0 ? body : Buffer.concat([...pieces, body.subarray(done)]);
}

function withoutFields(entity: Buffer, name: RegExp): Buffer {
  const { headEnd } = findBody(entity);
  const fields = entity.toString("latin1", 0, headEnd).split(/(?<=\n)(?![ \t])/);
  const kept = fields.filter((field) => !name.test(field));
  if (kept.length === fields.length) return entity;
  return Buffer.concat([Buffer.from(kept.join(""), "latin1"), entity.subarray(headEnd)]);
}
