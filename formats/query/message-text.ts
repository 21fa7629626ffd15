import { asBuffer, decodeText, readsAsAscii, unixLines } from "../charset.ts";
import { findBody } from "../head.ts";
import { limits } from "../limits.ts";
import { readContents } from "../mime/contents.ts";
import { stripTags } from "../mime/html-strip.ts";
import { soundBase64 } from "../mime/transfer-encoding.ts";
import { indexable } from "./words.ts";

/** Lines that are all headers, or continue one. */
const SOUND_HEAD = /^(?:(?:[!-9;-~]+:|[ \t])[^\n\r]*\n)+$/;
const CONTENT_FIELD = /^content-(?:type|transfer-encoding|disposition):.*(?:\n[ \t].*)*/gim;
const PLAIN_FIELD =
  /^content-(?:type: *text\/plain(?:;\s*charset="?([\w-]+)"?)?|transfer-encoding: *[78]bit|disposition: *inline)$/i;
/** How the head of a feed's entry ends. */
const HTML_FIELDS = /\nContent-Type: text\/html; charset=utf-8\nContent-Transfer-Encoding: (8bit|base64)\n$/;
const LONGEST_PLAIN_HEAD = 32 * 1024;

/** All that a search finds in a message's body: each alternative, HTML as text, and the names of attachments. */
export function searchableText(raw: Uint8Array): string {
  const text = textOf(asBuffer(raw));
  return typeof text === "string" ? text : text.toString("latin1");
}

/** The same, as the index takes it. ASCII needs neither decoding nor folding, so it stays in its bytes. */
export function indexableBody(raw: Uint8Array): string | Buffer {
  const text = textOf(asBuffer(raw));
  return typeof text === "string" ? indexable(text) : text;
}

function textOf(raw: Buffer): string | Buffer {
  const text = simpleBody(raw) ?? mimeText(raw);
  return text.length > limits.indexedChars ? text.toString().slice(0, limits.indexedChars) : text;
}

/** Most messages are one text, which needs no parsing. */
function simpleBody(raw: Buffer): string | Buffer | undefined {
  const { headEnd, bodyStart } = findBody(raw);
  if (bodyStart !== headEnd + 1 || headEnd > LONGEST_PLAIN_HEAD) return undefined;
  const head = raw.toString("latin1", 0, headEnd);
  if (!SOUND_HEAD.test(head)) return undefined;
  const [fields, body] = [head.match(CONTENT_FIELD) ?? [], raw.subarray(bodyStart)];
  const encoding = fields.length === 2 ? HTML_FIELDS.exec(head)?.[1] : undefined;
  if (!encoding) return plainText(body, fields);
  const html = encoding === "base64" ? soundBase64(body.toString("latin1")) : body;
  return html && htmlText(unixLines(decodeText(html, "utf-8")));
}

function plainText(body: Buffer, fields: string[]): string | Buffer | undefined {
  let charset: string | undefined;
  for (const field of fields) {
    const plain = PLAIN_FIELD.exec(field);
    if (!plain) return undefined;
    charset ??= plain[1];
  }
  return readsAsAscii(body, charset) ? body : decodeText(body, charset);
}

function htmlText(html: string): string {
  return stripTags(html.slice(0, limits.indexedChars));
}

function mimeText(raw: Uint8Array): string {
  const { plain, rich, files } = readContents(raw);
  const texts = [...new Set([...plain, ...rich])].map(({ kind, source }) =>
    kind === "html" ? htmlText(source) : source,
  );
  return [...texts, ...files.map(({ listing }) => listing.filename)].join("\n");
}
