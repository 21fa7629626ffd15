import { isAscii } from "node:buffer";
import { asBuffer, decodeAs } from "../charset.ts";
import { findBody, parseFields, type Field } from "../head.ts";
import { limits } from "../limits.ts";
import type { Rendering } from "./render-plain.ts";

/** Other ways to read a message than the one that it asks for. */
export interface Treatments {
  /** The headers to give, in this order; a name may end in `*`. All of them, if there are none. */
  headers?: string[];
  rot13?: boolean;
  /** Overrides the message's labels, and what its bytes suggest. */
  charset?: string;
  /** Whether plain text is format=flowed, whatever it says. */
  flowed?: boolean;
  /** Tell quotes and the signature apart. */
  sections?: boolean;
  /** Take uuencoded and yEnc files out of the text, and list them after the other attachments. */
  embedded?: boolean;
}

export function chooseFields(fields: Field[], wanted: string[]): Field[] {
  const matching = (pattern: string): Field[] =>
    fields.filter(({ name }) =>
      pattern.endsWith("*") ? name.toLowerCase().startsWith(pattern.slice(0, -1)) : name.toLowerCase() === pattern,
    );
  return wanted.length === 0 ? fields : [...new Set(wanted.flatMap((pattern) => matching(pattern.toLowerCase())))];
}

/** The head read in a charset, if it has raw 8-bit text. Encoded words keep their own. */
export function fieldsIn(raw: Uint8Array, charset: string): Field[] | undefined {
  const head = asBuffer(raw).subarray(0, Math.min(findBody(raw).headEnd, limits.headBytes));
  const fields = isAscii(head) ? [] : parseFields(Buffer.from(decodeAs(head, charset) ?? ""));
  return fields.length > 0 ? fields : undefined;
}

/** Tags and entities stay as they are, so the HTML is as safe as it was. */
export function withRot13({ text, html, blockedImages }: Rendering): Rendering {
  const markupOrWord = /(<(?:"[^"]*"|[^">])*>|&#?\w+;)|[a-z]+/gi;
  return {
    text: rot13(text),
    html: html && html.replace(markupOrWord, (word, markup?: string) => markup ?? rot13(word)),
    blockedImages,
  };
}

function rot13(text: string): string {
  const units = Buffer.from(text, "utf16le");
  for (let at = 0; at < units.length; at += 2) {
    const unit = units.readUInt16LE(at);
    const letter = (unit | 0x20) - 0x61;
    if (letter >= 0 && letter < 26) units[at] = unit + (letter < 13 ? 13 : -13);
  }
  return units.toString("utf16le");
}
