import { decodeWords } from "../encoded-words.ts";
import type { Field } from "../head.ts";
import type { Attachment } from "./attachment.ts";
import { readContents } from "./contents.ts";
import { renderPlain, type Rendering } from "./render-plain.ts";
import { sectionsOf, type Section } from "./sections.ts";
import { chooseFields, fieldsIn, withRot13, type Treatments } from "./treatments.ts";

export interface DecodedMessage extends Rendering {
  /** Decoded, in the message's order. */
  headers: Field[];
  attachments: Attachment[];
  sections?: Section[];
  /** What was wrong with the message, in words for its reader. */
  problems: string[];
}

export interface ExtractedAttachment {
  filename: string;
  contentType: string;
  content: Uint8Array;
}

/** Decodes a message for reading. Any bytes will do. A large one takes a while, so call it in a worker thread. */
export async function decodeMessage(
  raw: Uint8Array,
  options: { remoteImages: boolean } & Treatments,
): Promise<DecodedMessage> {
  const contents = readContents(raw, options);
  // Loading the HTML libraries takes most of the time of the first article after a start.
  const rendered = [...contents.plain, ...contents.rich].some(({ kind }) => kind === "html")
    ? (await import("./render.ts")).render(contents, options.remoteImages)
    : renderPlain(contents.plain);
  const shown = options.rot13 ? withRot13(rendered) : rendered;
  const fields = (options.charset && fieldsIn(raw, options.charset)) || contents.fields;
  return {
    ...shown,
    ...(options.sections && { sections: sectionsOf(shown.text) }),
    headers: chooseFields(fields, options.headers ?? []).map(({ name, value }) => ({
      name,
      value: decodeWords(value),
    })),
    attachments: contents.files.map(({ listing }) => listing),
    problems: [...contents.problems],
  };
}

/** One of the attachments that `decodeMessage` lists, counted from 0. Null if there is none, or if it is remote. */
export async function extractAttachment(raw: Uint8Array, index: number): Promise<ExtractedAttachment | null> {
  const file = readContents(raw, { embedded: true }).files[index];
  if (!file?.content) return null;
  // A copy, because a view would take the whole message along to the main thread.
  return {
    filename: file.listing.filename,
    contentType: file.listing.contentType,
    content: new Uint8Array(file.content),
  };
}
