import { decodeWords } from "../encoded-words.ts";
import { findBody, headOf, withLineFeeds, type Head } from "../head.ts";
import { readContents } from "../mime/contents.ts";
import { render } from "../mime/render.ts";
import { parseOverview, type Overview } from "../overview.ts";
import { oneLine, type Enclosure } from "./letter.ts";

/** A message that is answered, passed on or written anew. */
export interface Original {
  raw: Uint8Array;
  head: Head;
  overview: Overview;
  text: string;
  files: Enclosure[];
}

/** What is private to the sender, or was added on delivery or filing. */
const NOT_PASSED_ON =
  /^(>?From |(resent-)?bcc\s*:|(gcc|return-path|delivered-to|xref|(x-)?status|x-uidl?|x-keywords|x-from-line|x-gnus-[\w-]+|content-length):)/i;

export function readOriginal(raw: Uint8Array): Original {
  const contents = readContents(raw);
  const files = contents.files.flatMap(({ listing: { filename, contentType }, charset, content }) =>
    content ? [{ filename, contentType: withCharset(contentType, charset), content }] : [],
  );
  return {
    raw,
    head: headOf(contents.fields),
    overview: parseOverview(raw),
    text: render(contents, false).text,
    files,
  };
}

function withCharset(type: string, charset = ""): string {
  return type.startsWith("text/") && /^[\w.-]{1,40}$/.test(charset) ? `${type}; charset=${charset}` : type;
}

/** All values of a header, still encoded. */
export function listIn({ head }: Pick<Original, "head">, name: string): string {
  return head.get(name)?.join(", ") ?? "";
}

export function textIn(original: Pick<Original, "head">, name: string): string {
  return oneLine(decodeWords(listIn(original, name)));
}

/** A message as others may see it, with LF line ends. */
export function forPassingOn(raw: Uint8Array): Buffer {
  const message = Buffer.from(withLineFeeds(raw).toString("latin1").replaceAll("\r\n", "\n"), "latin1");
  const { headEnd, bodyStart } = findBody(message);
  const fields = message.toString("latin1", 0, headEnd).split(/\n(?![ \t])/);
  // On the wire a lone CR would end the line, and start a header.
  const head = fields
    .filter((field) => field !== "" && !NOT_PASSED_ON.test(field))
    .map((field) => `${field.replaceAll("\r", " ")}\n`);
  return Buffer.concat([Buffer.from(`${head.join("")}\n`, "latin1"), message.subarray(bodyStart)]);
}
