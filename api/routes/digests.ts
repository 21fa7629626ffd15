import { z } from "zod";
import { lookUpGroup } from "../../daemon/groups/groups.ts";
import type { Parts } from "../../daemon/parts.ts";
import { burst, digestMessage, digestPage } from "../../daemon/reading/digests.ts";
import { latestSeq } from "../../daemon/store/changes.ts";
import { parseOverview } from "../../formats/overview.ts";
import { fromNumbers, printRange } from "../../formats/ranges.ts";
import { paging, parseCursor, printCursor, wholeNumber } from "../inputs.ts";
import { Burst } from "../mail-schemas.ts";
import { attachmentReply, MESSAGE, rawReply, ReadQuery, treatedContent } from "../message-replies.ts";
import { checked, route, type Route } from "../route.ts";
import { Digest, Message } from "../schemas.ts";
import { headingView } from "../views.ts";
import { articlePath, findArticle } from "./articles.ts";

const Target = z.strictObject({
  to: z.string().optional().describe("The id of a group that can be written to; by default the digest's own"),
});

export function digestRoutes(parts: Parts): Route[] {
  const enclosed = (params: { id: string; number: string; message: string }): Promise<Uint8Array> =>
    digestMessage(parts, findArticle(parts, params)[1], checked("message number", wholeNumber, params.message));

  return [
    route(
      "GET /groups/:id/articles/:number/digest",
      { summary: "The messages in a digest", query: z.strictObject(paging), reply: Digest },
      async ({ params, query: { limit, cursor } }) => {
        const [group, row] = findArticle(parts, params);
        const skip = parseCursor(z.int().min(0), cursor) ?? 0;
        const { total, overviews, problems } = await digestPage(parts, row, skip, limit);
        const messages = overviews.map((overview, index) => {
          const position = skip + index + 1;
          return { position, ...headingView(overview), url: `${articlePath(group, row)}/digest/${position}` };
        });
        return { messages, problems, next: skip + limit < total ? printCursor(skip + limit) : null };
      },
    ),

    route(
      "GET /groups/:id/articles/:number/digest/:message",
      { summary: "A message in a digest, decoded", query: ReadQuery, reply: Message },
      async ({ params, query }) => {
        const raw = await enclosed(params);
        const path = `${articlePath(...findArticle(parts, params))}/digest/${params.message}`;
        return { ...headingView(parseOverview(raw)), ...(await treatedContent(parts, path, raw, query)) };
      },
    ),

    route(
      "GET /groups/:id/articles/:number/digest/:message/raw",
      { summary: "The bytes of a message in a digest", produces: MESSAGE },
      async ({ params }) => rawReply(await enclosed(params)),
    ),

    route(
      "GET /groups/:id/articles/:number/digest/:message/attachments/:position",
      { summary: "An attachment", produces: "*/*" },
      async ({ params }) => attachmentReply(parts, await enclosed(params), params.position),
    ),

    route(
      "POST /groups/:id/articles/:number/burst",
      { summary: "File a digest's messages as articles", body: Target, reply: Burst },
      async ({ params, body }) => {
        const [group, row] = findArticle(parts, params);
        const target = body.to === undefined ? group : await lookUpGroup(parts, body.to);
        const { numbers, ...rest } = await burst(parts, row, target);
        return { seq: latestSeq(parts.store), articles: printRange(fromNumbers(numbers)), ...rest };
      },
    ),
  ];
}
