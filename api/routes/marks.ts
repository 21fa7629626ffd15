import { z } from "zod";
import { requireGroup } from "../../daemon/groups/groups.ts";
import type { Parts } from "../../daemon/parts.ts";
import { withSameSubjects } from "../../daemon/reading/neighbours.ts";
import { markChange, range } from "../inputs.ts";
import { route, type Route } from "../route.ts";
import { Seq } from "../schemas.ts";

const MarkChange = z.strictObject({
  articles: range,
  ...markChange,
  threads: z.boolean().default(false).describe("Also mark the rest of these articles' threads"),
  subjects: z.boolean().default(false).describe("Also mark the articles that have the same subjects as these"),
});

const CatchUp = z.strictObject({
  through: z.int().min(0).optional().describe("The highest number that the user has seen; later arrivals stay unread"),
  all: z.boolean().default(false).describe("Also remove tick and dormant marks"),
});

export function markRoutes({ store, marks }: Parts): Route[] {
  return [
    route(
      "POST /groups/:id/marks",
      { summary: "Add and remove marks", body: MarkChange, reply: Seq },
      async ({ params, body }) => {
        const { articles: given, threads, subjects, ...change } = body;
        const group = requireGroup(store, params.id);
        const articles = subjects ? await withSameSubjects(store, group.id, given) : given;
        return {
          seq: await (threads ? marks.changeThreads(group, articles, change) : marks.change(group, articles, change)),
        };
      },
    ),

    route(
      "POST /groups/:id/catchup",
      { summary: "Mark a group as read", body: CatchUp, reply: Seq },
      async ({ params, body }) => ({
        seq: await marks.catchUp(requireGroup(store, params.id), body),
      }),
    ),

    route("POST /undo", { summary: "Take back the latest change of marks", reply: Seq }, async () => ({
      seq: await marks.undo(),
    })),
  ];
}
