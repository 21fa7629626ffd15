import { z } from "zod";
import { version } from "../../config/version.ts";
import { lookUpGroup } from "../../daemon/groups/groups.ts";
import type { Parts } from "../../daemon/parts.ts";
import { latestSeq } from "../../daemon/store/changes.ts";
import { queuedCount } from "../../daemon/store/outbox.ts";
import type { Report } from "../../daemon/sync/report.ts";
import { flag } from "../inputs.ts";
import { Reply, route, type Route } from "../route.ts";
import { AgentState, Status, Synced } from "../schemas.ts";
import { timetableView } from "../views.ts";

const SyncRequest = z.strictObject({
  wait: z.boolean().default(false),
  server: z.string().optional(),
  group: z.string().optional().describe("A group's id, or its name if server is given"),
});

const StatusQuery = z.strictObject({ groups: flag.default(true).describe("false leaves out groups") });

export function statusRoutes(parts: Parts): Route[] {
  const { store, servers, scheduler, activity, scoring, search, webhooks, agent, delivery } = parts;

  const status = (withGroups = true): Status => ({
    version,
    idle:
      scheduler.idle &&
      parts.transfers.idle &&
      parts.replacing.idle &&
      parts.queue.idle &&
      parts.senders.idle &&
      scoring.idle &&
      agent.idle &&
      delivery.idle &&
      search.idle &&
      webhooks.idle &&
      activity.jobs.length === 0,
    seq: latestSeq(store),
    servers: Object.fromEntries(
      servers
        .all()
        .map((server) => [
          server.config.name,
          { backend: server.config.backend, ...delivery.healthOf(server), problems: delivery.problemsOf(server) },
        ]),
    ),
    unplugged: servers.unplugged,
    queuedMarks: queuedCount(store),
    jobs: activity.jobs,
    groups: withGroups ? scheduler.timetables().map(timetableView) : undefined,
    webhooks: webhooks.state(),
    storage: { error: parts.storage.error, notices: parts.storage.notices },
    search: { error: search.indexer.error },
    scoring: { error: scoring.error, problems: scoring.rules.problems() },
  });

  async function sendAndSyncAll(): Promise<Report> {
    const [unsent, report] = await Promise.all([parts.queue.flush(), scheduler.syncAll()]);
    return { ...report, errors: [...report.errors, ...unsent] };
  }

  /** Finds what the request names, and gives the function that syncs it. */
  async function syncer({ server, group }: z.infer<typeof SyncRequest>): Promise<() => Promise<Report>> {
    const named = server === undefined ? undefined : servers.require(server);
    if (group === undefined)
      return () => delivery.sync({ server: named }, () => (named ? scheduler.syncServer(named) : sendAndSyncAll()));
    const found = await lookUpGroup(parts, !named || group.startsWith(`${server}:`) ? group : `${server}:${group}`);
    return () => delivery.sync({ group: found }, () => scheduler.syncGroup(found));
  }

  return [
    route(
      "GET /status",
      { summary: "How the daemon, its servers and its jobs are doing", query: StatusQuery, reply: Status },
      ({ query }) => status(query.groups),
    ),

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
        agent.review();
        const syncing = (await syncer(body))();
        if (body.wait) return { ...(await syncing), seq: latestSeq(store) };
        scheduler.inBackground(syncing);
        return new Reply(202);
      },
    ),

    route(
      "GET /agent",
      { summary: "The bodies that are held, and whether the daemon is unplugged", reply: AgentState },
      () => agent.state(),
    ),

    route(
      "PATCH /agent",
      { summary: "Unplug or plug in", body: z.strictObject({ unplugged: z.boolean() }), reply: AgentState },
      async ({ body }) => {
        const switching = servers.setUnplugged(body.unplugged);
        webhooks.followPlug();
        await switching;
        scheduler.start();
        delivery.start();
        if (!body.unplugged) void parts.queue.flush();
        return agent.state();
      },
    ),

    route(
      "POST /storage/reopen",
      {
        summary: "Put in place the database that a restore or a repair has made ready, if there is one",
        reply: z.object({ reopening: z.boolean() }),
      },
      async () => {
        const reopening = parts.storage.isReplacementDue;
        if (reopening) await parts.reopen();
        return { reopening };
      },
    ),

    route(
      "POST /config/reload",
      { summary: "Apply the servers, webhooks and identities of the configuration file anew", reply: Status },
      async () => {
        await parts.reload();
        return status();
      },
    ),
  ];
}
