import { z } from "zod";

// What the replies about moving and removing articles hold.

export const Transferred = z.object({
  seq: z.int(),
  count: z.int(),
  articles: z.string().describe("Their numbers in the target"),
});
export const Burst = Transferred.extend({ problems: z.array(z.string()).describe("What was wrong with the digest") });
export const Removed = z.object({ seq: z.int(), count: z.int() });

export const PendingTransfers = z.object({
  transfers: z.array(
    z.object({
      id: z.int().describe("A move out of a virtual group has an entry for each of its parts, under one id"),
      kind: z.enum(["move", "copy"]),
      from: z.string(),
      to: z.string(),
      count: z.int().describe("The articles that are left"),
    }),
  ),
});
export const CancelledTransfer = z.object({
  count: z.int().describe("The articles that were given up"),
  inDoubt: z.int().describe("How many of them had set out, and may be in the target too"),
});

export const Expired = z.object({
  seq: z.int(),
  groups: z.array(
    z.object({
      group: z.string(),
      count: z.int(),
      articles: z.string(),
      fate: z.string().describe("delete, forget, or the id of the group that they move to"),
      paused: z.boolean().describe("Nothing was done, since the group has expiry-paused"),
      error: z.string().nullable(),
    }),
  ),
});

export type Burst = z.infer<typeof Burst>;
export type CancelledTransfer = z.infer<typeof CancelledTransfer>;
export type PendingTransfers = z.infer<typeof PendingTransfers>;
export type Expired = z.infer<typeof Expired>;
export type Removed = z.infer<typeof Removed>;
export type Transferred = z.infer<typeof Transferred>;
