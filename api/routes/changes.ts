import { z } from "zod";
import type { Parts } from "../../daemon/parts.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { changesSince } from "../../daemon/store/changes.ts";
import { paging, parseCursor, printCursor, wholeNumber } from "../inputs.ts";
import { route, type Route } from "../route.ts";
import { Changes } from "../schemas.ts";

const ChangesQuery = z.strictObject({ since: wholeNumber.default(0), ...paging });

export function changeRoutes({ store }: Parts): Route[] {
  return [
    route(
      "GET /changes",
      { summary: "What has changed after a seq", query: ChangesQuery, reply: Changes },
      ({ query }) => {
        const { limit } = query;
        const since = parseCursor(z.int(), query.cursor) ?? query.since;
        const changes = changesSince(store, since, limit + 1);
        if (!changes)
          throw new Refusal(
            "gone",
            `The change log does not reach seq ${since}. Reload, and go on from the seq of /v1/status.`,
          );
        return { changes: changes.slice(0, limit), next: changes.length > limit ? printCursor(since + limit) : null };
      },
    ),
  ];
}
