import { z } from "zod";
import { addGroup } from "../../daemon/groups/define.ts";
import type { Parts } from "../../daemon/parts.ts";
import { SORTS } from "../../daemon/search/terms.ts";
import { parseQuery } from "../../formats/query/parse.ts";
import { flag, groupName, groupSettings, paging, parseCursor, printCursor } from "../inputs.ts";
import { route, type Route } from "../route.ts";
import { Group, Results } from "../schemas.ts";
import { overviewView } from "../views.ts";
import { addedReply } from "./groups.ts";

const text = z.string().describe('Words, "a phrase", prefix*, or, not, parentheses, and fields such as from:ada');

const SearchQuery = z.strictObject({
  q: text,
  sort: z.enum(SORTS).default("-date"),
  snippets: flag.default(false).describe("Adds to each article the stretch of its text around the first match"),
  ...paging,
});

const Rank = z.tuple([z.number(), z.int()]);

const NewSearch = z.strictObject({ name: groupName, query: text, server: z.string().optional(), ...groupSettings });

export function searchRoutes(parts: Parts): Route[] {
  const { search } = parts;
  return [
    route(
      "GET /search",
      { summary: "Search all groups", query: SearchQuery, reply: Results },
      async ({ query: { q, sort, snippets, limit, cursor } }) => {
        const query = parseQuery(q);
        const after = cursor ? parseCursor(z.tuple([z.literal(sort), Rank]), cursor)?.[1] : undefined;
        const { hits, next, ...counted } = await search.find(query, { sort, after, limit });
        const cut = snippets ? await search.snippets(query, hits) : [];
        return {
          ...counted,
          articles: hits.map(({ group, row }, index) => ({ ...overviewView(group, row), snippet: cut[index] })),
          next: next && printCursor([sort, next]),
        };
      },
    ),

    route(
      "POST /searches",
      { summary: "Save a search as a virtual group", body: NewSearch, reply: Group, statuses: [200, 201] },
      async ({ body: { query, ...wish } }) => {
        parseQuery(query);
        return addedReply(parts, await addGroup(parts, "query", query, wish));
      },
    ),
  ];
}
