import { z } from "zod";
import { respool, type Respooling } from "../../daemon/delivery/respool.ts";
import { bogus, sort } from "../../daemon/delivery/sorting.ts";
import { requireGroup } from "../../daemon/groups/groups.ts";
import type { Parts } from "../../daemon/parts.ts";
import { latestSeq } from "../../daemon/store/changes.ts";
import { EVERY_NUMBER } from "../../daemon/store/slices.ts";
import type { Server } from "../../daemon/sync/server.ts";
import { limits } from "../../formats/limits.ts";
import type { Range } from "../../formats/ranges.ts";
import { range } from "../inputs.ts";
import { route, type Route } from "../route.ts";
import { Placed, Respooled, Sources, type Destination } from "../split-schemas.ts";

const Respool = z.strictObject({
  articles: range.optional().describe("All, if not given"),
  server: z.string().optional().describe("Whose split and groups to use; the group's own, if not given"),
  copy: z.boolean().default(false).describe("Leave the articles in this group too"),
  dryRun: z.boolean().default(false),
});

const timeView = (time: number | null): string | null => (time === null ? null : new Date(time).toISOString());
const withIds = ({ config }: Server, destinations: Destination[]): Destination[] =>
  destinations.map((each) => ({ ...each, group: `${config.name}:${each.group}` }));

export function splittingRoutes(parts: Parts): Route[] {
  const { store, servers, scheduler, delivery } = parts;

  async function respooled(job: Respooling, wanted: Range): Promise<Respooled> {
    const [groups, articles]: [Respooled["groups"], Respooled["articles"]] = [{}, []];
    let count = 0;
    for await (const { row, destinations: named } of respool(parts, job, wanted)) {
      const destinations = withIds(job.server, named);
      for (const { group } of destinations) groups[group] = (groups[group] ?? 0) + 1;
      if (++count <= limits.pageSize) articles.push({ number: row.number, subject: row.subject, destinations });
    }
    scheduler.replan([job.server]);
    await scheduler.refreshVirtual();
    return { seq: latestSeq(store), count, groups, articles, problems: [...job.problems] };
  }

  return [
    route("GET /sources", { summary: "The mail sources, and how each is doing", reply: Sources }, () => ({
      sources: servers.all().flatMap((server) =>
        delivery
          .couriersOf(server)
          .filter(({ errand, health }) => errand.kind !== "recovery" || health.state !== "ok")
          .map(({ errand, health, fetchedAt, nextTry }) => ({
            server: server.config.name,
            name: errand.name,
            ...health,
            fetchedAt: timeView(fetchedAt),
            nextTry: timeView(nextTry),
          })),
      ),
    })),

    route(
      "POST /servers/:name/split",
      { summary: "Say where a message would go, and why", accepts: "message/rfc822", reply: Placed },
      async ({ params, bytes }) => {
        const server = servers.require(params.name);
        const { sorted, problems } = await sort(parts, server, [{ raw: bytes }], "urgent");
        const destinations = sorted.flatMap((each) => (each.destinations.length > 0 ? each.destinations : bogus(each)));
        return { destinations: withIds(server, destinations), problems };
      },
    ),

    route(
      "POST /groups/:id/respool",
      { summary: "Send stored articles through a split, or say where they would go", body: Respool, reply: Respooled },
      ({ params, body }) => {
        const from = requireGroup(store, params.id);
        const server = servers.require(body.server ?? from.server);
        const manner = body.dryRun ? "dry" : body.copy ? "copy" : "move";
        return respooled({ from, server, manner, problems: new Set() }, body.articles ?? EVERY_NUMBER);
      },
    ),
  ];
}
