import { isAscii, isUtf8 } from "node:buffer";
import { asBuffer, decodeText, sniffUnicode, unixLines } from "../charset.ts";
import { iconv } from "../on-demand.ts";
import { withoutControls } from "./markup.ts";

/** Labels that servers and templates give by default. Bytes that really are in one of these show it by themselves. */
const DEFAULT_LABEL = /^(utf|ucs|unicode|(us-?)?ascii|(iso[-_]?)?8859[-_]1$|latin-?1$|(windows|cp)-?1252)/i;

/** The text of an XML, HTML or JSON document, with LF for line ends and no control characters. */
export function decodeDocument(bytes: Uint8Array, contentType = ""): string {
  const text = decodeText(bytes, sniffUnicode(bytes) ?? charsetOf(asBuffer(bytes), contentType));
  return unixLines(withoutControls(text));
}

/** Undefined when it is left to a guess between UTF-8 and Latin-1. */
export function charsetOf(bytes: Buffer, contentType = ""): string | undefined {
  // Text in another charset is hardly ever valid UTF-8, while wrong labels are common.
  if (isUtf8(bytes) && !isAscii(bytes)) return "utf-8";
  const sent = /charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType)?.[1];
  const declared = /<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/i.exec(bytes.toString("latin1", 0, 2048))?.[1];
  // RFC 7303, section 3: HTTP's label goes before the document's.
  return [sent, declared].find((label) => label && !DEFAULT_LABEL.test(label) && isKnown(label));
}

function isKnown(label: string): boolean {
  return /^(iso-2022-jp|x-mac-cyrillic|iso-8859-8-i)$/i.test(label) || iconv().encodingExists(label);
}
