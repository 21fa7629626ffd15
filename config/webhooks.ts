import { z } from "zod";
import { messageOf } from "../formats/errors.ts";
import { parseQuery } from "../formats/query/parse.ts";
import type { Query } from "../formats/query/query.ts";

export interface Webhook {
  name: string;
  url: string;
  secret: string;
  /** Its `query` and its `minScore` in one. */
  condition: Query;
}

const query = z.string().transform((text, check) => {
  try {
    return parseQuery(text);
  } catch (error) {
    check.addIssue({ code: "custom", message: messageOf(error) });
    return z.NEVER;
  }
});

const webhook = z
  .strictObject({
    url: z.url({ protocol: /^https?$/, error: "expected an http or https URL" }),
    secret: z.string().min(16, "expected at least 16 characters"),
    query: query.optional(),
    minScore: z.int().optional(),
  })
  .refine((given) => given.query !== undefined || given.minScore !== undefined, "needs a query or a minScore");

export const webhooksSetting = z
  .record(z.string().min(1), webhook)
  .nullish()
  .transform((hooks) =>
    Object.entries(hooks ?? {}).map(([name, { url, secret, query: asked, minScore }]): Webhook => {
      const parts: Query[] = asked?.kind === "and" ? [...asked.parts] : asked ? [asked] : [];
      if (minScore !== undefined) parts.push({ kind: "score", comparison: ">=", value: minScore });
      return { name, url, secret, condition: { kind: "and", parts } };
    }),
  );
