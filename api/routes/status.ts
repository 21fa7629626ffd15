import { z } from "zod";
import { version } from "../../config/version.ts";
import { lookUpGroup } from "../../daemon/groups/groups.ts";
import type { Parts } from "../../daemon/parts.ts";
import { latestSeq } from "../../daemon/store/changes.ts";
import type { Report } from "../../daemon/sync/server.ts";
import { Reply, route, type Route } from "../route.ts";
import { Status, Synced } from "../schemas.ts";

const SyncRequest = z.strictObject({
  wait: z.boolean().default(false),
  server: z.string().optional(),
  group: z.string().optional().describe("A group's id, or its name if server is given"),
});

export function statusRoutes(parts: Parts): Route[] {
  const { store, servers, scheduler, activity, scoring, downloader } = parts;

  const status = (): Status => ({
    version,
    idle: scheduler.idle && scoring.idle && downloader.idle && activity.jobs.length === 0,
    seq: latestSeq(store),
    servers: Object.fromEntries(
      servers.all().map(({ config, health }) => [config.name, { backend: config.backend, ...health }]),
    ),
    jobs: activity.jobs,
    scoring: { error: scoring.error, problems: scoring.rules.problems() },
  });

  /** Finds what the request names, and gives the function that syncs it. */
  async function syncer({ server, group }: z.infer<typeof SyncRequest>): Promise<() => Promise<Report>> {
    const named = server === undefined ? undefined : servers.require(server);
    if (group === undefined) return () => (named ? scheduler.syncServer(named) : scheduler.syncAll());
    const found = await lookUpGroup(parts, !named || group.startsWith(`${server}:`) ? group : `${server}:${group}`);
    return () => scheduler.syncGroup(found);
  }

  return [
    route("GET /status", { summary: "How the daemon and its servers are doing", reply: Status }, status),

    route(
      "POST /sync",
      {
        summary: "Fetch what is new, everywhere or in one place",
        body: SyncRequest,
        reply: Synced,
        statuses: [200, 202],
      },
      async ({ body }) => {
        scoring.refresh();
        downloader.forgetFailures();
        const syncing = (await syncer(body))();
        if (body.wait) return { ...(await syncing), seq: latestSeq(store) };
        scheduler.inBackground(syncing);
        return new Reply(202);
      },
    ),

    route(
      "POST /config/reload",
      { summary: "Apply the servers of the configuration file anew", reply: Status },
      async () => {
        await parts.reload();
        return status();
      },
    ),
  ];
}
