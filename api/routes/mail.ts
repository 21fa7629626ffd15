import { z } from "zod";
import { changeGroup, lookUpGroup, requireGroup } from "../../daemon/groups/groups.ts";
import { acceptMessage, asMbox } from "../../daemon/mail/articles.ts";
import { expire } from "../../daemon/mail/expiry.ts";
import { createGroup } from "../../daemon/mail/folders.ts";
import { choose, destroy, isDeleted } from "../../daemon/mail/removal.ts";
import { replaceMessage } from "../../daemon/mail/replace.ts";
import { requireAllLeft } from "../../daemon/mail/transfers.ts";
import type { Parts } from "../../daemon/parts.ts";
import { latestSeq } from "../../daemon/store/changes.ts";
import { EVERY_NUMBER } from "../../daemon/store/slices.ts";
import { transferSummaries } from "../../daemon/store/transfers.ts";
import { fromNumbers, printRange } from "../../formats/ranges.ts";
import { groupName, groupSettings, mark, range, repeated } from "../inputs.ts";
import { CancelledTransfer, Expired, PendingTransfers, Removed, Transferred } from "../mail-schemas.ts";
import { Reply, route, type Route } from "../route.ts";
import { Group, Overview } from "../schemas.ts";
import { overviewView } from "../views.ts";
import { findArticle } from "./articles.ts";
import { addedReply } from "./groups.ts";

const MESSAGE = "message/rfc822";
const Transfer = z.strictObject({
  articles: range,
  to: z.string().describe("The id of a group that can be written to"),
});
const Some = z.strictObject({ articles: range.optional().describe("All, if not given") });
const NewGroup = z.strictObject({ server: z.string(), name: groupName, ...groupSettings });
const Expire = z.strictObject({ group: z.string().optional(), dryRun: z.boolean().default(false) });

export function mailRoutes(parts: Parts): Route[] {
  const { store, transfers } = parts;

  async function transfer(
    how: "move" | "copy",
    id: string,
    { articles, to }: z.infer<typeof Transfer>,
  ): Promise<Transferred> {
    const [group, target] = [requireGroup(store, id), await lookUpGroup(parts, to)];
    const result = await transfers[how](await choose(store, group, articles, () => true, "one"), target);
    requireAllLeft(result);
    const { count, numbers } = result;
    return { seq: latestSeq(store), count, articles: printRange(fromNumbers(numbers)) };
  }

  return [
    route(
      "POST /groups",
      { summary: "Make a group in a store", body: NewGroup, reply: Group, statuses: [201] },
      async ({ body: { server, name, ...settings } }) => {
        const group = await createGroup(parts, server, name);
        changeGroup(parts, group, settings);
        return addedReply(parts, { group: requireGroup(store, group.fullName), created: true });
      },
    ),

    route(
      "POST /groups/:id/move",
      { summary: "Move articles, with their marks", body: Transfer, reply: Transferred },
      ({ params, body }) => transfer("move", params.id, body),
    ),

    route(
      "POST /groups/:id/copy",
      { summary: "Copy articles, with their marks", body: Transfer, reply: Transferred },
      ({ params, body }) => transfer("copy", params.id, body),
    ),

    route("GET /transfers", { summary: "The moves and copies that are not finished", reply: PendingTransfers }, () => ({
      transfers: transferSummaries(store).map(({ job, source, target, removes, count }) => {
        return { id: job, kind: removes ? ("move" as const) : ("copy" as const), from: source, to: target, count };
      }),
    })),

    route(
      "DELETE /transfers/:id",
      { summary: "Give up the rest of a move or copy", reply: CancelledTransfer },
      ({ params }) => transfers.cancel(params.id),
    ),

    route(
      "POST /groups/:id/expunge",
      { summary: "Remove, for good, the articles that are marked deleted", body: Some, reply: Removed },
      async ({ params, body }) => {
        const chosen = await choose(store, requireGroup(store, params.id), body.articles ?? EVERY_NUMBER, isDeleted);
        return { count: await destroy(parts, chosen, isDeleted), seq: latestSeq(store) };
      },
    ),

    route(
      "POST /groups/:id/articles",
      {
        summary: "Add a message",
        query: z.strictObject({ mark: repeated(mark) }),
        accepts: MESSAGE,
        reply: Overview,
        statuses: [201],
      },
      async ({ params, query, bytes }) => {
        const group = requireGroup(store, params.id);
        return new Reply(201, overviewView(group, await acceptMessage(parts, group, bytes, query.mark)));
      },
    ),

    route(
      "PUT /groups/:id/articles/:number/raw",
      { summary: "Replace a message", accepts: MESSAGE, reply: Overview },
      async ({ params, bytes }) => {
        const [group, row] = findArticle(parts, params);
        return overviewView(group, await replaceMessage(parts, group, row, bytes));
      },
    ),

    route(
      "GET /groups/:id/mbox",
      { summary: "Articles as an mboxrd file", query: Some, produces: "application/mbox" },
      async ({ params, query }) => {
        const chosen = await choose(
          store,
          requireGroup(store, params.id),
          query.articles ?? EVERY_NUMBER,
          () => true,
          "one",
        );
        return new Reply(200, asMbox(parts, chosen), {
          "content-type": "application/mbox",
          "content-disposition": "attachment",
        });
      },
    ),

    route(
      "POST /expire",
      { summary: "Expire what is due, or say what that is", body: Expire, reply: Expired },
      async ({ body }) => {
        const results = await expire(
          parts,
          body.group === undefined ? undefined : requireGroup(store, body.group),
          body.dryRun,
        );
        return {
          seq: latestSeq(store),
          groups: results.map((each) => ({
            ...each,
            count: each.articles.length,
            articles: printRange(fromNumbers(each.articles)),
          })),
        };
      },
    ),
  ];
}
