import { z } from "zod";

const schema = z.object({
  /** A digest of the URL that the user gave. With another one, all that was learnt about the address is void. */
  given: z.string(),
  /** Where the feed is, after permanent redirects or a link from a site's page. It holds no login. */
  address: z.object({ url: z.string(), publicOnly: z.boolean() }),
  /** With the URL that sent them, since they mean nothing at another. */
  validators: z
    .object({
      url: z.string(),
      etag: z.string().optional(),
      modified: z.string().optional(),
      body: z.string().optional(),
    })
    .optional(),
  /** What the feed said when it was last read, which still holds while it is unchanged. */
  freshFor: z.number().optional(),
  problems: z.array(z.string()),
  /** The entries that were last seen, one to a line. Only `read.ts` looks inside. */
  seen: z.string(),
  /** How many of the last lines of `seen` belong to batches that are still to come. */
  unsent: z.number(),
});

export type Cursor = z.infer<typeof schema>;

/** A damaged cursor counts as none. That only sends the entries again, and the daemon knows their keys. */
export function parseCursor(text: string | null): Cursor | undefined {
  try {
    return schema.parse(JSON.parse(text ?? ""));
  } catch {
    return undefined;
  }
}
