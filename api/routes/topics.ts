import { z } from "zod";
import { checkParameters } from "../../daemon/groups/check-parameters.ts";
import { parseParameters, topicParameters } from "../../daemon/groups/parameters.ts";
import { changeTopic, createTopic, removeTopic, topicTree } from "../../daemon/groups/topics.ts";
import type { Parts } from "../../daemon/parts.ts";
import { topicByPath, type TopicRow } from "../../daemon/store/topics.ts";
import { paging, parameters, parseCursor, printCursor, topicPath } from "../inputs.ts";
import { Reply, route, type Route } from "../route.ts";
import { Topic, Topics } from "../schemas.ts";

const NewTopic = z.strictObject({
  path: topicPath,
  position: z.int().min(1).optional().describe("Among its siblings, from 1"),
  parameters: parameters.optional(),
});

export function topicRoutes(parts: Parts): Route[] {
  const { store } = parts;
  const view = ({ path, position, parameters: own }: TopicRow): Topic => ({
    path,
    position,
    parameters: topicParameters(store, path),
    ownParameters: parseParameters(own),
  });
  const reply = (status: number, path: string): Reply =>
    new Reply(
      status,
      topicTree(store)
        .filter((topic) => topic.path === path)
        .map(view)[0],
    );

  return [
    route(
      "GET /topics",
      { summary: "The topics, each before those below it", query: z.strictObject(paging), reply: Topics },
      ({ query }) => {
        const [topics, start] = [topicTree(store), parseCursor(z.int().min(0), query.cursor) ?? 0];
        const end = start + query.limit;
        return { topics: topics.slice(start, end).map(view), next: end < topics.length ? printCursor(end) : null };
      },
    ),

    route("POST /topics", { summary: "Add a topic", body: NewTopic, reply: Topic, statuses: [201] }, ({ body }) => {
      checkParameters(parts, body.parameters);
      createTopic(store, body.path, body);
      return reply(201, body.path);
    }),

    route(
      "PATCH /topics/:path",
      { summary: "Rename, move or reorder a topic, or set its parameters", body: NewTopic.partial(), reply: Topic },
      ({ params, body }) => {
        checkParameters(parts, body.parameters, topicByPath(store, params.path)?.parameters);
        changeTopic(store, params.path, body);
        return reply(200, body.path ?? params.path);
      },
    ),

    route(
      "DELETE /topics/:path",
      { summary: "Remove a topic; what is in it moves up", statuses: [204] },
      ({ params }) => {
        removeTopic(store, params.path);
        return new Reply(204);
      },
    ),
  ];
}
