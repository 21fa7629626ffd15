import { mimeFunctions } from "../../formats/on-demand.ts";
import { z } from "zod";
import { createDraft } from "../../daemon/compose/create.ts";
import { attach, attached, changeDraft, detach, discard } from "../../daemon/compose/edit.ts";
import type { Parts } from "../../daemon/parts.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { draftsAfter, type Draft as Stored, type DraftState } from "../../daemon/store/drafts.ts";
import { excerpt } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import { Draft, DraftChange, Drafts, Identities, NewDraft, Sent } from "../draft-schemas.ts";
import { Reply, route, type Route } from "../route.ts";

const BYTES = "application/octet-stream";
const Page = z.strictObject({
  limit: z.coerce.number().int().min(1).max(limits.pageSize).default(100),
  cursor: z
    .string()
    .regex(/^\d{0,15}$/, "expected the next of an earlier page")
    .optional(),
});
const Upload = z.strictObject({
  filename: z
    .string()
    .max(255)
    .regex(/^[^\p{Cc}/]+$/u, "expected a file's name, on one line and without its folder"),
  contentType: z
    .string()
    .max(200)
    .regex(/^[\w.+-]+\/[\w.+-]+(; ?charset=[\w.:-]+)?$/i, "expected a type such as image/png")
    .toLowerCase()
    .optional()
    .describe("Guessed from the name, if not given"),
});
const Send = z.strictObject({ at: z.iso.datetime({ offset: true }).optional().describe("Not before this time") });
const Decision = z.strictObject({ decision: z.enum(["arrived", "resend"]) });

export function draftRoutes({ store, bureau, queue }: Parts): Route[] {
  const list = (states: DraftState[], { limit, cursor }: z.infer<typeof Page>): z.infer<typeof Drafts> => {
    const found = draftsAfter(store, states, Number(cursor ?? 0), limit + 1);
    return {
      drafts: found.slice(0, limit).map(draftView),
      next: found.length > limit ? String(found[limit - 1]?.id) : null,
    };
  };

  return [
    route("GET /identities", { summary: "Who you can write as", reply: Identities }, () => ({
      identities: Object.entries(bureau.settings.identities).map(([id, { name, address }]) => ({ id, name, address })),
    })),

    route("GET /drafts", { summary: "The drafts that can be edited", query: Page, reply: Drafts }, ({ query }) =>
      list(["draft", "refused"], query),
    ),

    route(
      "POST /drafts",
      { summary: "Start a message", body: NewDraft, reply: Draft, statuses: [201] },
      async ({ body }) => new Reply(201, draftView(await createDraft(bureau, body))),
    ),

    route("GET /drafts/:draft", { summary: "A draft, in the queue or not", reply: Draft }, ({ params }) =>
      draftView(bureau.draft(idOf(params))),
    ),

    route(
      "PATCH /drafts/:draft",
      { summary: "Edit a draft", body: DraftChange, reply: Draft },
      async ({ params, body }) => draftView(await changeDraft(bureau, idOf(params), body)),
    ),

    route("DELETE /drafts/:draft", { summary: "Discard a draft", statuses: [204] }, async ({ params }) => {
      await discard(bureau, idOf(params));
      return new Reply(204);
    }),

    route(
      "POST /drafts/:draft/attachments",
      {
        summary: "Attach a file",
        query: Upload,
        accepts: BYTES,
        mostBytes: limits.attachmentBytes,
        reply: Draft,
        statuses: [201],
      },
      async ({ params, query: { filename, contentType = mimeFunctions().detectMimeType(filename) }, bytes }) =>
        new Reply(201, draftView(await attach(bureau, idOf(params), { filename, contentType, content: bytes }))),
    ),

    route(
      "GET /drafts/:draft/attachments/:file",
      { summary: "An attached file", produces: BYTES },
      async ({ params }) => {
        const { content } = await attached(bureau, idOf(params), params.file);
        return new Reply(200, content, { "content-type": BYTES, "content-disposition": "attachment" });
      },
    ),

    route("DELETE /drafts/:draft/attachments/:file", { summary: "Take a file off", reply: Draft }, async ({ params }) =>
      draftView(await detach(bureau, idOf(params), params.file)),
    ),

    route(
      "POST /drafts/:draft/send",
      { summary: "Send a draft, now or later", body: Send, reply: Sent },
      async ({ params, body }) =>
        sentView(await queue.send(idOf(params), body.at === undefined ? undefined : Date.parse(body.at))),
    ),

    route("GET /queue", { summary: "The messages that are not yet through", query: Page, reply: Drafts }, ({ query }) =>
      list(["queued", "sending", "held", "refused", "sent"], query),
    ),

    route(
      "DELETE /queue/:draft",
      { summary: "Make a waiting message a draft again", reply: Draft },
      async ({ params }) => draftView(await queue.cancel(idOf(params))),
    ),

    route(
      "POST /queue/:draft/decision",
      { summary: "Say that a held message arrived, or have it sent again", body: Decision, reply: Sent },
      async ({ params, body }) => sentView(await queue.decide(idOf(params), body.decision)),
    ),
  ];
}

function idOf({ draft }: { draft: string }): number {
  if (!/^\d{1,15}$/.test(draft)) throw new Refusal("unknown", `There is no draft ${excerpt(draft)}.`);
  return Number(draft);
}

function draftView(draft: Stored): Draft {
  const { id, kind, state, body, identity, server, conditions, error, sendAt } = draft;
  return {
    id,
    kind,
    state,
    headers: { from: "", to: "", cc: "", newsgroups: "", subject: "", ...draft.headers },
    body,
    attachments: draft.files.map((file) => ({ ...file, url: `/v1/drafts/${id}/attachments/${file.id}` })),
    articles: draft.articles.map(({ group, number }) => ({ group, number })),
    identity,
    server,
    conditions,
    messageId: draft.dispatch?.messageId ?? null,
    sendAt: sendAt === null ? null : new Date(sendAt).toISOString(),
    error,
    updatedAt: new Date(draft.updatedAt).toISOString(),
  };
}

function sentView({ state, dispatch, error }: Stored): Sent {
  return {
    state: state === "sent" || state === "held" ? state : "queued",
    messageId: dispatch?.messageId ?? null,
    error,
  };
}
