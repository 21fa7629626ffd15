import { z } from "zod";
import { addGroup, redefineGroup, type Added } from "../../daemon/groups/define.ts";
import { changeGroup, lookUpGroup, removeGroup, requireGroup } from "../../daemon/groups/groups.ts";
import { deleteFromSource, renameGroup } from "../../daemon/mail/folders.ts";
import type { Parts } from "../../daemon/parts.ts";
import { findGroups } from "../../daemon/store/groups.ts";
import { limits } from "../../formats/limits.ts";
import { numbersOf } from "../../formats/ranges.ts";
import { flag, groupName, groupSettings, levels, paging, parseCursor, printCursor, topicPath } from "../inputs.ts";
import { Reply, route, type Route } from "../route.ts";
import { Group, Groups } from "../schemas.ts";
import { groupPath, groupView } from "../views.ts";

const ranges = flag.default(true).describe("false leaves out read and marks, which can be long");

const GroupsQuery = z.strictObject({
  level: levels,
  server: z.string().optional(),
  topic: topicPath.optional().describe("Includes the topics below it"),
  q: z.string().optional().describe("Part of the name, title or description"),
  ranges,
  ...paging,
});

const GroupPatch = z.strictObject({
  ...groupSettings,
  name: groupName.optional().describe("Renames a group in its store"),
  source: z
    .string()
    .max(limits.groupSourceChars)
    .optional()
    .describe("A new URL, regexp or query, for a group that a client added"),
});

const NewVirtual = z.strictObject({
  name: groupName,
  regexp: z.string().max(limits.groupSourceChars).describe("Over group ids"),
  server: z.string().optional(),
  ...groupSettings,
});

export function addedReply(parts: Parts, { group, created }: Added): Reply {
  return new Reply(created ? 201 : 200, groupView(parts, group), { location: groupPath(group) });
}

export function groupRoutes(parts: Parts): Route[] {
  const { store } = parts;
  return [
    route("GET /groups", { summary: "List or search groups", query: GroupsQuery, reply: Groups }, ({ query }) => {
      const { level, server, topic, q, limit } = query;
      const after = parseCursor(z.string(), query.cursor) ?? "";
      const rows = findGroups(store, { levels: [...numbersOf(level)], server, topic, text: q }, after, limit + 1);
      return {
        groups: rows.slice(0, limit).map((row) => groupView(parts, row, query.ranges)),
        next: rows.length > limit ? printCursor(rows[limit - 1]?.fullName) : null,
      };
    }),

    route(
      "GET /groups/:id",
      { summary: "One group", query: z.strictObject({ ranges }), reply: Group },
      ({ params, query }) => groupView(parts, requireGroup(store, params.id), query.ranges),
    ),

    route(
      "PATCH /groups/:id",
      { summary: "Subscribe, unsubscribe, move to a topic or set parameters", body: GroupPatch, reply: Group },
      async ({ params, body: { source, name, ...settings } }) => {
        const group = await lookUpGroup(parts, params.id);
        if (source !== undefined) await redefineGroup(parts, group, source);
        changeGroup(parts, requireGroup(store, params.id), settings);
        const changed = requireGroup(store, params.id);
        return groupView(
          parts,
          name === undefined || name === group.name ? changed : await renameGroup(parts, changed, name),
        );
      },
    ),

    route(
      "DELETE /groups/:id",
      {
        summary: "Remove a group that a client added, or that its server has lost",
        query: z.strictObject({
          purge: flag.default(false).describe("Also drop its stored articles and marks"),
          source: flag.default(false).describe("Delete it from its store"),
          force: flag.default(false).describe("With source: even if it holds articles"),
        }),
        statuses: [204],
      },
      async ({ params, query: { purge, source, force } }) => {
        const group = requireGroup(store, params.id, { evenDeleted: purge });
        await (source ? deleteFromSource(parts, group, force) : removeGroup(parts, group, purge));
        return new Reply(204);
      },
    ),

    route(
      "POST /virtual-groups",
      { summary: "Add a virtual group", body: NewVirtual, reply: Group, statuses: [200, 201] },
      async ({ body: { regexp, ...wish } }) => addedReply(parts, await addGroup(parts, "regexp", regexp, wish)),
    ),
  ];
}
