import { create as contentDisposition } from "content-disposition";
import { z } from "zod";
import type { Parts } from "../daemon/parts.ts";
import { attachment, decode } from "../daemon/reading/messages.ts";
import { isCharset } from "../formats/charset.ts";
import { excerpt } from "../formats/errors.ts";
import { flag, repeated, wholeNumber } from "./inputs.ts";
import { checked, Reply } from "./route.ts";
import type { Content } from "./schemas.ts";
import { contentView } from "./views.ts";

// The ways to serve a message, whether it was found by number, by Message-ID or in a digest.

export const MESSAGE = "message/rfc822";

export const ReadQuery = z.strictObject({
  images: flag.default(false).describe("Keep remote images in the HTML"),
  header: repeated(z.string().regex(/^[!-9;-~]+$/, "expected a header's name, as in Subject or List-*")).describe(
    "Give only these headers, in this order; a name may end in *",
  ),
  rot13: flag.optional(),
  charset: z
    .string()
    .toLowerCase()
    .refine(isCharset, { error: ({ input }) => `${excerpt(String(input))} is not a known charset (try koi8-r or gbk)` })
    .optional()
    .describe("Decode the text in this charset, whatever the message says"),
  flowed: flag.optional().describe("Whether to join lines as format=flowed, whatever the message says"),
  sections: flag.optional().describe("Also give the text with quotes and the signature told apart"),
  embedded: flag.optional().describe("List uuencoded and yEnc files as attachments, and take them out of the text"),
});

/** `path` is the message's own, under which its attachments are served. */
export async function treatedContent(
  parts: Parts,
  path: string,
  raw: Uint8Array,
  { images, header, ...treatments }: z.infer<typeof ReadQuery>,
): Promise<Content> {
  return contentView(path, await decode(parts, raw, images, { ...treatments, headers: header }));
}

export function rawReply(raw: Uint8Array): Reply {
  return new Reply(200, raw, { "content-type": MESSAGE, "content-disposition": "attachment" });
}

export async function attachmentReply(parts: Parts, raw: Uint8Array, position: string): Promise<Reply> {
  const { filename, contentType, content } = await attachment(
    parts,
    raw,
    checked("attachment number", wholeNumber, position),
  );
  const disposition = contentDisposition(filename, { fallback: filename.replace(/[^ -~]/g, "_") });
  return new Reply(200, content, { "content-type": contentType, "content-disposition": disposition });
}
