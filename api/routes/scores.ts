import { z } from "zod";
import type { Parts } from "../../daemon/parts.ts";
import { adjust, setScoreByHand, setThreadState } from "../../daemon/scoring/adjust.ts";
import { bestUnread } from "../../daemon/scoring/best.ts";
import { explainScore } from "../../daemon/scoring/explain.ts";
import { numbersOf } from "../../formats/ranges.ts";
import { levels, paging, parseCursor, points, printCursor, topicPath } from "../inputs.ts";
import { route, type Route } from "../route.ts";
import { Overviews } from "../schemas.ts";
import { Explanation } from "../score-schemas.ts";
import { overviewView } from "../views.ts";
import { findArticle } from "./articles.ts";

const Adjustment = z.strictObject({
  by: z.enum(["author", "subject", "thread", "followups"]),
  score: points
    .refine((score) => score !== 0, "must not be 0")
    .default(1000)
    .describe("Negative to lower"),
  temporary: z.boolean().default(false),
  scope: z.enum(["group", "all"]).default("group"),
});
const ByHand = z.strictObject({ score: points.nullable().describe("Null leaves it to the rules again") });
const ThreadState = z.strictObject({ state: z.enum(["muted", "watched", "normal"]) });
const BestQuery = z.strictObject({
  level: levels,
  server: z.string().optional(),
  topic: topicPath.optional(),
  ...paging,
});

export function scoreRoutes(parts: Parts): Route[] {
  const { store } = parts;
  const explain = (params: { id: string; number: string }): Promise<Explanation> =>
    explainScore(parts, ...findArticle(parts, params));

  return [
    route(
      "GET /groups/:id/articles/:number/score",
      { summary: "Why an article has its score", reply: Explanation },
      ({ params }) => explain(params),
    ),

    route(
      "POST /groups/:id/articles/:number/score",
      { summary: "Raise or lower articles like this one", body: Adjustment, reply: Explanation },
      async ({ params, body }) => {
        await adjust(parts, findArticle(parts, params)[1], body);
        return explain(params);
      },
    ),

    route(
      "PUT /groups/:id/articles/:number/score",
      { summary: "Set one article's score by hand", body: ByHand, reply: Explanation },
      ({ params, body }) => {
        setScoreByHand(store, findArticle(parts, params)[1], body.score);
        return explain(params);
      },
    ),

    route(
      "PATCH /groups/:id/articles/:number/thread",
      { summary: "Mute or watch a thread", body: ThreadState, reply: Explanation },
      async ({ params, body }) => {
        await setThreadState(parts, findArticle(parts, params)[1], body.state);
        return explain(params);
      },
    ),

    route(
      "GET /best",
      { summary: "The best unread articles of all groups", query: BestQuery, reply: Overviews },
      async ({ query }) => {
        const { level, server, topic, limit } = query;
        const after = parseCursor(z.tuple([z.number(), z.number(), z.int()]), query.cursor);
        const { items, next } = await bestUnread(store, { levels: [...numbersOf(level)], server, topic }, after, limit);
        return { articles: items.map(({ group, row }) => overviewView(group, row)), next: next && printCursor(next) };
      },
    ),
  ];
}
