import { asBuffer, decodeText } from "../charset.ts";
import { limits } from "../limits.ts";
import { readContents } from "../mime/contents.ts";
import { stripTags } from "../mime/html-strip.ts";

/** Lines that are all headers, or continue one. */
const SOUND_HEAD = /^(?:(?:[!-9;-~]+:|[ \t])[^\n\r]*\n)+$/;
const CONTENT_FIELD = /^content-(?:type|transfer-encoding|disposition):.*(?:\n[ \t].*)*/gim;
const PLAIN_FIELD =
  /^content-(?:type: *text\/plain(?:;\s*charset="?([\w-]+)"?)?|transfer-encoding: *[78]bit|disposition: *inline)$/i;
const LONGEST_PLAIN_HEAD = 32 * 1024;

/** All that a search finds in a message's body: each alternative, HTML as text, and the names of attachments. */
export function searchableText(raw: Uint8Array): string {
  return (plainBody(asBuffer(raw)) ?? mimeText(raw)).slice(0, limits.indexedChars);
}

/** Most messages are one unencoded text, which needs no parsing. */
function plainBody(raw: Buffer): string | undefined {
  const blank = raw.subarray(0, LONGEST_PLAIN_HEAD).indexOf("\n\n");
  const head = raw.toString("latin1", 0, blank + 1);
  if (!SOUND_HEAD.test(head)) return undefined;
  let charset: string | undefined;
  for (const field of head.match(CONTENT_FIELD) ?? []) {
    const plain = PLAIN_FIELD.exec(field);
    if (!plain) return undefined;
    charset ??= plain[1];
  }
  return decodeText(raw.subarray(blank + 2), charset);
}

function mimeText(raw: Uint8Array): string {
  const { plain, rich, files } = readContents(raw);
  const texts = [...new Set([...plain, ...rich])].map(({ kind, source }) =>
    kind === "html" ? stripTags(source.slice(0, limits.indexedChars)) : source,
  );
  return [...texts, ...files.map(({ listing }) => listing.filename)].join("\n");
}
