import { z } from "zod";
import { addGroup } from "../../daemon/groups/define.ts";
import { exportOpml, importOpml } from "../../daemon/groups/opml.ts";
import type { Parts } from "../../daemon/parts.ts";
import { feedUrl, groupName, groupSettings, topicPath } from "../inputs.ts";
import { Reply, route, type Route } from "../route.ts";
import { Group, Imported } from "../schemas.ts";
import { addedReply } from "./groups.ts";

const OPML = "text/x-opml";
const server = z.string().optional();

const NewFeed = z.strictObject({
  url: feedUrl.describe("A feed, or a page that links to one"),
  name: groupName.optional().describe("Made from the feed's title if not given"),
  server,
  ...groupSettings,
});

export function feedRoutes(parts: Parts): Route[] {
  return [
    route(
      "POST /feeds",
      { summary: "Add a feed and fetch it", body: NewFeed, reply: Group, statuses: [200, 201] },
      async ({ body: { url, ...wish } }) => addedReply(parts, await addGroup(parts, "url", url, wish)),
    ),

    route("GET /opml", { summary: "Export the feeds, with topics as folders", produces: OPML }, async () => {
      return new Reply(200, Buffer.from(await exportOpml(parts)), { "content-type": `${OPML}; charset=utf-8` });
    }),

    route(
      "POST /opml",
      {
        summary: "Import feeds, with folders as topics",
        query: z.strictObject({
          server,
          topic: topicPath.optional().describe("Where to put the feeds and their folders"),
        }),
        accepts: OPML,
        reply: Imported,
      },
      ({ bytes, query }) => importOpml(parts, bytes, query),
    ),
  ];
}
