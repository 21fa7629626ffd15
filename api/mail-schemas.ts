import { z } from "zod";

// What the replies about moving and removing articles hold.

export const Transferred = z.object({
  seq: z.int(),
  count: z.int(),
  articles: z.string().describe("Their numbers in the target"),
});
export const Burst = Transferred.extend({ problems: z.array(z.string()).describe("What was wrong with the digest") });
export const Removed = z.object({ seq: z.int(), count: z.int() });

export const Expired = z.object({
  seq: z.int(),
  groups: z.array(
    z.object({
      group: z.string(),
      count: z.int(),
      articles: z.string(),
      fate: z.string().describe("delete, forget, or the id of the group that they move to"),
      error: z.string().nullable(),
    }),
  ),
});

export type Burst = z.infer<typeof Burst>;
export type Expired = z.infer<typeof Expired>;
export type Removed = z.infer<typeof Removed>;
export type Transferred = z.infer<typeof Transferred>;
