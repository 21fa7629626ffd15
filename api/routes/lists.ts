import { z } from "zod";
import { requireGroup } from "../../daemon/groups/groups.ts";
import { isMark, LOW_SCORE } from "../../daemon/marks/names.ts";
import type { Parts } from "../../daemon/parts.ts";
import { listArticles, listThreads, type Listing } from "../../daemon/reading/lists.ts";
import type { GroupRow } from "../../daemon/store/groups.ts";
import type { Position } from "../../daemon/store/scan.ts";
import { compileFormat, type Formatter } from "../../formats/summary/format.ts";
import {
  flag,
  instant,
  notAMark,
  orderOf,
  paging,
  parseCursor,
  printCursor,
  range,
  repeated,
  sort,
} from "../inputs.ts";
import { RecentPages } from "../recent-pages.ts";
import { route, type Route } from "../route.ts";
import { Overviews, Threads } from "../schemas.ts";
import { listedView, threadView } from "../views.ts";

const isShown = (name: string): boolean => name === LOW_SCORE || isMark(name);
const mark = z.string().refine(isShown, { error: notAMark });

const ListQuery = z.strictObject({
  show: z
    .string()
    .refine((show) => show === "unread" || show === "all" || isShown(show), {
      error: (issue) => `${notAMark(issue)}, unread or all`,
    })
    .default("unread"),
  sort: sort.default("number"),
  labelOrder: repeated(z.string().min(1)).describe("For sort=labels: the labels that come first, in this order"),
  format: z.string().optional().describe("A summary format, as in %n %-20.20F %s. It gives each article a line"),
  hidden: flag.default(false),
  articles: range.optional().describe("Only these numbers"),
  mark: repeated(mark),
  without: repeated(mark).describe("Marks that the articles must not have"),
  label: repeated(z.string().min(1)),
  from: z.string().optional().describe("Part of the author's name or address"),
  to: z.string().optional().describe("Part of the To or Cc header"),
  subject: z.string().optional(),
  since: instant.optional(),
  before: instant.optional(),
  ...paging,
});
type ListQuery = z.infer<typeof ListQuery>;

export function listRoutes(parts: Parts): Route[] {
  const { store, agent } = parts;
  const recent = new RecentPages(store);
  const formatterOf = ({ format }: ListQuery): Formatter | undefined =>
    format === undefined ? undefined : compileFormat(format, parts.summaryStyle);

  function enter(group: GroupRow, query: ListQuery, threads: boolean): Listing {
    const listing = listingOf(group, query);
    if (!listing.after && !query.articles) agent.prefetcher.entered(group, { threads, order: listing.order });
    return listing;
  }

  return [
    route(
      "GET /groups/:id/articles",
      { summary: "A page of articles", query: ListQuery, reply: Overviews },
      async ({ params, query }) => {
        const group = requireGroup(store, params.id);
        const format = formatterOf(query);
        const { items, next } = await listArticles(store, enter(group, query, false));
        return { articles: items.map((row) => listedView(group, row, format)), next: cursorOf(query, next) };
      },
    ),

    route(
      "GET /groups/:id/threads",
      { summary: "A page of threads", query: ListQuery, reply: Threads },
      async ({ params, query }) => {
        const group = requireGroup(store, params.id);
        const format = formatterOf(query);
        const listing = enter(group, query, true);
        const page = async (): Promise<z.infer<typeof Threads>> => {
          const { items, next } = await listThreads(store, listing);
          return { threads: items.map((thread) => threadView(group, thread, format)), next: cursorOf(query, next) };
        };
        // A summary line depends on the configuration too.
        return format ? page() : recent.reply([group.id, query], page);
      },
    ),
  ];
}

function listingOf(group: GroupRow, query: ListQuery): Listing {
  const { sort, labelOrder, cursor, limit, mark: marks, label, without, ...rest } = query;
  const place = parseCursor(z.tuple([z.literal(sort), z.union([z.string(), z.number()]), z.int()]), cursor);
  return {
    groupId: group.id,
    selection: { ...rest, marks: [...marks, ...label.map((name) => `label:${name}`)], withoutMarks: without },
    order: orderOf(sort),
    labels: orderOf(sort).by === "labels" && labelOrder.length > 0 ? labelOrder : undefined,
    after: place && { key: place[1], number: place[2] },
    limit,
  };
}

function cursorOf({ sort }: ListQuery, position: Position | null): string | null {
  return position && printCursor([sort, position.key, position.number]);
}
