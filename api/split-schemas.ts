import { z } from "zod";

const Destination = z.object({
  group: z.string().describe("A group's id. It may not exist yet"),
  junk: z.boolean(),
  why: z.array(z.string()).describe("The rules that lead there, outermost first"),
});
const problems = z.array(z.string()).describe("What is wrong with the split");

export const Placed = z.object({ destinations: z.array(Destination), problems });

export const Respooled = z.object({
  seq: z.int(),
  count: z.int(),
  groups: z.record(z.string(), z.int()).describe("How many articles each group gets or keeps"),
  articles: z
    .array(z.object({ number: z.int(), subject: z.string(), destinations: z.array(Destination) }))
    .describe("The first 1000"),
  problems,
});

export const Sources = z.object({
  sources: z.array(
    z.object({
      server: z.string(),
      name: z.string(),
      state: z.enum(["ok", "offline", "error"]),
      error: z.string().nullable(),
      fetchedAt: z.string().nullable(),
      nextTry: z.string().nullable(),
    }),
  ),
});

export type Destination = z.infer<typeof Destination>;
export type Placed = z.infer<typeof Placed>;
export type Respooled = z.infer<typeof Respooled>;
export type Sources = z.infer<typeof Sources>;
