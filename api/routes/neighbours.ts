import { z } from "zod";
import type { Parts } from "../../daemon/parts.ts";
import { neighbour } from "../../daemon/reading/neighbours.ts";
import { flag, repeated } from "../inputs.ts";
import { route, type Route } from "../route.ts";
import { Neighbour } from "../schemas.ts";
import { overviewView } from "../views.ts";
import { findArticle } from "./articles.ts";

const Sought = z.strictObject({
  unread: flag.default(false),
  label: repeated(z.string().min(1)).describe("It must have one of these"),
  sameSubject: flag.default(false),
  hidden: flag.default(false).describe("Also stop at articles that scores hide"),
});

export function neighbourRoutes(parts: Parts): Route[] {
  return (["next", "previous"] as const).map((side) =>
    route(
      `GET /groups/:id/articles/:number/${side}`,
      { summary: `The ${side} article, by number, that fits`, query: Sought, reply: Neighbour },
      async ({ params, query: { label, ...sought } }) => {
        const [group, from] = findArticle(parts, params);
        const row = await neighbour(parts.store, from, side, { ...sought, labels: label });
        return { article: row ? overviewView(group, row) : null };
      },
    ),
  );
}
