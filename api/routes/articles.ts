import { z } from "zod";
import { forgetArticles, requireGroup } from "../../daemon/groups/groups.ts";
import type { Parts } from "../../daemon/parts.ts";
import { readThread } from "../../daemon/reading/lists.ts";
import { rawMessage, requireArticle } from "../../daemon/reading/messages.ts";
import { fetchOlder, fetchParent, messageById } from "../../daemon/reading/missing.ts";
import type { ArticleRow } from "../../daemon/store/article-row.ts";
import { latestSeq } from "../../daemon/store/changes.ts";
import type { GroupRow } from "../../daemon/store/groups.ts";
import { parseOverview } from "../../formats/overview.ts";
import { orderOf, range, wholeNumber } from "../inputs.ts";
import { attachmentReply, MESSAGE, rawReply, ReadQuery, treatedContent } from "../message-replies.ts";
import { checked, route, type Route } from "../route.ts";
import { Article, Fetched, Message, Parent, Seq, Thread } from "../schemas.ts";
import { groupPath, headingView, overviewView, threadView } from "../views.ts";

const OpenQuery = ReadQuery.extend({
  order: z
    .enum(["number", "thread", "score"])
    .optional()
    .describe("What to prefetch next; by default, as the group was last listed"),
});
const READING_ORDERS = {
  number: { threads: false, order: orderOf("number") },
  thread: { threads: true, order: orderOf("number") },
  score: { threads: false, order: orderOf("-score") },
};
const Older = z.strictObject({ count: z.int().min(1).default(10_000) });
const MessageId = z.string().regex(/^<[!-;=?-~]{1,248}>$/, "expected one in angle brackets");

export function findArticle({ store }: Parts, params: { id: string; number: string }): [GroupRow, ArticleRow] {
  const group = requireGroup(store, params.id);
  return [group, requireArticle(store, group, checked("article number", wholeNumber, params.number))];
}

export const articlePath = (group: GroupRow, row: ArticleRow): string => `${groupPath(group)}/articles/${row.number}`;
const messagePath = (group: GroupRow, id: string): string => `${groupPath(group)}/messages/${encodeURIComponent(id)}`;

export function articleRoutes(parts: Parts): Route[] {
  const { store } = parts;
  const byNumber = (params: { id: string; number: string }): Promise<Uint8Array> => {
    const [group, row] = findArticle(parts, params);
    parts.agent.prefetcher.opened(group, row);
    return rawMessage(parts, row);
  };
  const byId = ({ id, messageId }: { id: string; messageId: string }): Promise<Uint8Array> =>
    messageById(parts, requireGroup(store, id), checked("Message-ID", MessageId, messageId));

  return [
    route(
      "GET /groups/:id/articles/:number",
      { summary: "An article, decoded", query: OpenQuery, reply: Article },
      async ({ params, query }) => {
        const [group, row] = findArticle(parts, params);
        const prefetch = (): void =>
          parts.agent.prefetcher.opened(group, row, query.order && READING_ORDERS[query.order]);
        // It can share a wait for the source, but must not hold up an article that is at hand.
        if (!row.offline) prefetch();
        const content = await treatedContent(parts, articlePath(group, row), await rawMessage(parts, row), query);
        if (row.offline) prefetch();
        return { ...overviewView(group, row), offline: true, ...content };
      },
    ),

    route(
      "GET /groups/:id/articles/:number/raw",
      { summary: "An article's own bytes", produces: MESSAGE },
      async ({ params }) => rawReply(await byNumber(params)),
    ),

    route(
      "GET /groups/:id/articles/:number/attachments/:position",
      { summary: "An attachment", produces: "*/*" },
      async ({ params }) => attachmentReply(parts, await byNumber(params), params.position),
    ),

    route(
      "GET /groups/:id/articles/:number/thread",
      { summary: "The whole thread of an article", reply: Thread },
      ({ params }) => {
        const [group, row] = findArticle(parts, params);
        return threadView(group, readThread(store, row.thread));
      },
    ),

    route(
      "POST /groups/:id/articles/:number/parent",
      { summary: "Find or fetch an article's parent", reply: Parent },
      async ({ params }) => {
        const { group, row, messageId } = await fetchParent(parts, findArticle(parts, params)[1]);
        return row
          ? { article: overviewView(group, row), url: articlePath(group, row) }
          : { article: null, url: messagePath(group, messageId) };
      },
    ),

    route(
      "GET /groups/:id/messages/:messageId",
      { summary: "A message by its Message-ID", query: ReadQuery, reply: Message },
      async ({ params, query }) => {
        const raw = await byId(params);
        const path = messagePath(requireGroup(store, params.id), params.messageId);
        return { ...headingView(parseOverview(raw)), ...(await treatedContent(parts, path, raw, query)) };
      },
    ),

    route(
      "GET /groups/:id/messages/:messageId/raw",
      { summary: "A message's own bytes", produces: MESSAGE },
      async ({ params }) => rawReply(await byId(params)),
    ),

    route(
      "GET /groups/:id/messages/:messageId/attachments/:position",
      { summary: "An attachment", produces: "*/*" },
      async ({ params }) => attachmentReply(parts, await byId(params), params.position),
    ),

    route(
      "POST /groups/:id/older",
      { summary: "Fetch articles from before the oldest", body: Older, reply: Fetched },
      async ({ params, body }) => ({
        fetched: await fetchOlder(parts, requireGroup(store, params.id), body.count),
        seq: latestSeq(store),
      }),
    ),

    route(
      "POST /groups/:id/forget",
      {
        summary: "Drop articles from tidings for good; their source is not touched",
        body: z.strictObject({ articles: range }),
        reply: Seq,
      },
      async ({ params, body }) => ({ seq: await forgetArticles(store, requireGroup(store, params.id), body.articles) }),
    ),
  ];
}
