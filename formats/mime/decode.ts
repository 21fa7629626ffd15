import { decodeWords } from "../encoded-words.ts";
import type { Field } from "../head.ts";
import type { Attachment } from "./attachment.ts";
import { readContents } from "./contents.ts";
import { render, type Rendering } from "./render.ts";

export interface DecodedMessage extends Rendering {
  /** Decoded, in the message's order. */
  headers: Field[];
  attachments: Attachment[];
  /** What was wrong with the message, in words for its reader. */
  problems: string[];
}

export interface ExtractedAttachment {
  filename: string;
  contentType: string;
  content: Uint8Array;
}

/** Decodes a message for reading. Any bytes will do. A large one takes a while, so call it in a worker thread. */
export async function decodeMessage(raw: Uint8Array, options: { remoteImages: boolean }): Promise<DecodedMessage> {
  const contents = readContents(raw);
  return {
    ...render(contents, options.remoteImages),
    headers: contents.fields.map(({ name, value }) => ({ name, value: decodeWords(value) })),
    attachments: contents.files.map(({ listing }) => listing),
    problems: [...contents.problems],
  };
}

/** One of the attachments that `decodeMessage` lists, counted from 0. Null if there is none, or if it is remote. */
export async function extractAttachment(raw: Uint8Array, index: number): Promise<ExtractedAttachment | null> {
  const file = readContents(raw).files[index];
  if (!file?.content) return null;
  // A copy, because a view would take the whole message along to the main thread.
  return {
    filename: file.listing.filename,
    contentType: file.listing.contentType,
    content: new Uint8Array(file.content),
  };
}
