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
  const exported = async (secrets: boolean): Promise<Reply> =>
    new Reply(200, Buffer.from(await exportOpml(parts, { secrets })), { "content-type": `${OPML}; charset=utf-8` });

  return [
    route(
      "POST /feeds",
      { summary: "Add a feed and fetch it", body: NewFeed, reply: Group, statuses: [200, 201] },
      async ({ body: { url, ...wish } }) => addedReply(parts, await addGroup(parts, "url", url, wish)),
    ),

    route("GET /opml", { summary: "Export the feeds, with topics as folders", produces: OPML }, () => exported(false)),

    // Not a GET, so that a read-only token cannot ask for it.
    route(
      "POST /opml/secrets",
      { summary: "Export the feeds with the logins and keys in their URLs", produces: OPML },
      () => exported(true),
    ),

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
