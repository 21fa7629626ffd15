import { z } from "zod";
import { DRAFT_STATES } from "../daemon/store/drafts.ts";
import { FORWARD_STYLES, KINDS } from "../formats/compose/letter.ts";
import { limits } from "../formats/limits.ts";

// What requests and replies about writing and sending hold.

const Article = z.strictObject({ group: z.string(), number: z.int().min(1) });
const edits = {
  headers: z.record(z.string(), z.string().nullable()).optional().describe("Null or the empty text removes a header"),
  body: z.string().optional(),
  identity: z.string().optional().describe("Overrules the one that personalities choose"),
};

export const NewDraft = z.strictObject({
  kind: z.enum(KINDS),
  articles: z.array(Article).max(limits.draftArticles).default([]),
  quote: z.boolean().default(false),
  forwardAs: z.enum(FORWARD_STYLES).default("inline"),
  group: z.string().optional().describe("The group that a new message is written from"),
  ...edits,
});

export const DraftChange = z.strictObject({
  ...edits,
  server: z.string().optional().describe("The news server to post to"),
  personalise: z.boolean().optional().describe("Run the personalities again, after this change"),
});

export const Draft = z.object({
  id: z.int(),
  kind: z.enum(KINDS),
  state: z.enum(DRAFT_STATES),
  headers: z.record(z.string(), z.string()).describe("By lower-case name"),
  body: z.string(),
  attachments: z.array(
    z.object({ id: z.string(), filename: z.string(), contentType: z.string(), bytes: z.int(), url: z.string() }),
  ),
  articles: z.array(Article),
  identity: z.string(),
  server: z.string().nullable(),
  conditions: z.array(z.string()).describe("The conditions of the personalities that held"),
  messageId: z.string().nullable(),
  sendAt: z.string().nullable().describe("The time that it is delayed until"),
  error: z.string().nullable().describe("Why it has not gone, in the server's words"),
  updatedAt: z.string(),
});

export const Drafts = z.object({ drafts: z.array(Draft), next: z.string().nullable() });

export const Sent = z.object({
  state: z.enum(["sent", "queued", "held"]).describe("held: it was cut off, and may or may not have arrived"),
  messageId: z.string().nullable(),
  error: z.string().nullable().describe("Why it waits, or why its copy does"),
});

export const Identities = z.object({
  identities: z.array(z.object({ id: z.string(), name: z.string(), address: z.string() })),
});

export type Draft = z.infer<typeof Draft>;
export type DraftChange = z.input<typeof DraftChange>;
export type Identities = z.infer<typeof Identities>;
export type NewDraft = z.input<typeof NewDraft>;
export type Sent = z.infer<typeof Sent>;
