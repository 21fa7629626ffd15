import { decodeAs, decodeText, unixLines } from "../charset.ts";
import { decodeWords } from "../encoded-words.ts";
import { header, withLineFeeds, type Field } from "../head.ts";
import { limits } from "../limits.ts";
import { attachedFile, embeddedFile, remoteFile, type AttachedFile } from "./attachment.ts";
import { liftFiles, type EmbeddedFile } from "./embedded.ts";
import { unflow } from "./flowed.ts";
import { splitMultipart } from "./multipart.ts";
import { parsePart, type Part } from "./part.ts";
import { decodeTransfer } from "./transfer-encoding.ts";
import type { Treatments } from "./treatments.ts";
import { absoluteUrl } from "./url.ts";

/** A stretch of the message to read. HTML is still as the sender wrote it. */
export interface Passage {
  kind: "text" | "html";
  source: string;
  /** What relative links are relative to. */
  base?: string;
}

/** The passages for a reader of text and for a reader of HTML. They differ where the message has alternatives. */
interface Views {
  plain: Passage[];
  rich: Passage[];
}

export interface Contents extends Views {
  fields: Field[];
  files: AttachedFile[];
  problems: Set<string>;
}

interface Walk {
  treatments: Treatments;
  files: AttachedFile[];
  embedded: EmbeddedFile[];
  problems: Set<string>;
  partsLeft: number;
  /** Each encoded container is a copy in memory, so their sizes are added up. */
  unwrappedBytes: number;
  page: string | undefined;
}

const MESSAGE = /^message\/(rfc822|global|news)$/;
const READABLE =
  /^text\/(plain|html|enriched|markdown|rfc822-headers|(x-)?(diff|patch))$|^message\/(delivery-status|disposition-notification)$/;

/** Sorts a message's parts into passages to read and files to list. */
export function readContents(raw: Uint8Array, treatments: Treatments = {}): Contents {
  const problems = new Set<string>();
  const message = parsePart(withLineFeeds(raw), problems);
  const page = urlIn(message, "content-base") ?? urlIn(message, "archived-at");
  const walk: Walk = {
    treatments,
    files: [],
    embedded: [],
    problems,
    partsLeft: limits.mimeParts,
    unwrappedBytes: 0,
    page,
  };
  const views = visit(message, 0, walk);
  // They come last, so that the other files have the same positions with them and without.
  for (const file of walk.embedded) walk.files.push(embeddedFile(file, walk.files.length + 1));
  return { ...views, fields: message.fields, files: walk.files, problems };
}

function visit(part: Part, depth: number, walk: Walk): Views {
  const isMultipart = part.type.startsWith("multipart/");
  // Mailers label a multipart with the encoding of its parts.
  const isUnencoded = isMultipart && part.body.includes(`--${part.parameters.get("boundary") ?? ""}`);
  const content = isUnencoded ? part.body : decodeTransfer(part.body, part.encoding, walk.problems);
  if (!isMultipart && !MESSAGE.test(part.type)) return visitLeaf(part, content, depth, walk);

  if (content !== part.body) walk.unwrappedBytes += content.length;
  if (depth >= limits.mimeDepth || walk.unwrappedBytes > limits.messageBytes) {
    walk.problems.add(`Parts are nested too deeply (the limit is ${limits.mimeDepth}); the rest is shown as it is`);
    return plainText(decodeText(content));
  }
  return isMultipart ? visitMultipart(part, content, depth, walk) : visitForwarded(part, content, depth, walk);
}

function visitMultipart(part: Part, content: Buffer, depth: number, walk: Walk): Views {
  const { preamble, parts } = splitMultipart(
    content,
    part.parameters.get("boundary") ?? "",
    walk.partsLeft,
    walk.problems,
  );
  walk.partsLeft -= parts.length;
  const defaultType = part.type === "multipart/digest" ? "message/rfc822" : "text/plain";
  const children = parts.map((bytes) => visit(parsePart(bytes, walk.problems, defaultType), depth + 1, walk));
  const views = part.type === "multipart/alternative" ? choose(children) : concatenate(children);
  if (views.plain.length > 0) return views;
  // With nothing else to read, the preamble may be the letter itself.
  const text = textOf(preamble, part.parameters.get("charset"), walk);
  return parts.length > 0 && text.length < 500 && /\bMIME\b|multi-?part/i.test(text) ? views : plainText(text);
}

function visitForwarded(part: Part, content: Buffer, depth: number, walk: Walk): Views {
  if (isFile(part)) walk.files.push(attachedFile(part, content, walk.files.length + 1));
  const message = parsePart(content, walk.problems);
  const summary = message.fields
    .filter(({ name }) => /^(from|to|cc|newsgroups|date|subject)$/i.test(name))
    .map(({ name, value }) => `${name}: ${decodeWords(value)}\n`);
  return concatenate([plainText(summary.join("")), visit(message, depth + 1, walk)]);
}

function visitLeaf(part: Part, content: Buffer, depth: number, walk: Walk): Views {
  const isText =
    READABLE.test(part.type) || (depth === 0 && /^text\/|^application\/pgp$|^message\/partial$/.test(part.type));
  const isShown = isText && part.disposition !== "attachment";
  if (!isShown || isFile(part)) {
    const number = walk.files.length + 1;
    walk.files.push(remoteFile(part, content, number) ?? attachedFile(part, content, number));
  }
  if (!isShown) return concatenate([]);

  const charset = part.parameters.get("charset");
  if (part.type === "text/html") {
    const base = urlIn(part, "content-base") ?? urlIn(part, "content-location") ?? walk.page;
    return only({ kind: "html", source: textOf(content, charset ?? metaCharset(content), walk), base });
  }
  const says = (name: string, value: string): boolean => part.parameters.get(name)?.toLowerCase() === value;
  const text = textOf(walk.treatments.embedded ? withoutFiles(content, walk) : content, charset, walk);
  const isFlowed = walk.treatments.flowed ?? says("format", "flowed");
  return only({ kind: "text", source: isFlowed ? unflow(text, says("delsp", "yes")) : text });
}

function textOf(content: Buffer, label: string | undefined, { treatments: { charset } }: Walk): string {
  return unixLines((charset && decodeAs(content, charset)) || decodeText(content, label));
}

function withoutFiles(content: Buffer, walk: Walk): Buffer {
  const { rest, files } = liftFiles(content, limits.mimeParts - walk.embedded.length, walk.problems);
  walk.embedded.push(...files);
  return rest;
}

function choose(alternatives: Views[]): Views {
  const hasHtml = (passages: Passage[]): boolean => passages.some(({ kind }) => kind === "html");
  const filled = alternatives.filter(({ plain }) => plain.length > 0);
  const texts = filled.filter(({ plain }) => !hasHtml(plain));
  const rich = filled.findLast((views) => hasHtml(views.rich));
  // A second plain alternative is most often a footer that a list has added.
  const plain = texts.length > 0 ? concatenate(texts).plain : (rich?.plain ?? []);
  return { plain, rich: rich?.rich ?? plain };
}

function concatenate(views: Views[]): Views {
  return { plain: views.flatMap(({ plain }) => plain), rich: views.flatMap(({ rich }) => rich) };
}

function only(passage: Passage): Views {
  const passages = /\S/.test(passage.source) ? [passage] : [];
  return { plain: passages, rich: passages };
}

function plainText(text: string): Views {
  return only({ kind: "text", source: unixLines(text) });
}

function isFile(part: Part): boolean {
  return part.filename !== "" || part.disposition === "attachment";
}

function metaCharset(html: Buffer): string | undefined {
  return /<meta\s[^<>]{0,200}charset=["']?([\w.:-]+)/i.exec(html.toString("latin1", 0, 4096))?.[1];
}

/** Its length is capped, because it is copied into every relative link. */
function urlIn(part: Part, name: string): string | undefined {
  const written = header(part.head, name).replace(/[<>"\s]/g, "");
  return written.length <= limits.nameChars ? absoluteUrl(written)?.href : undefined;
}
