import type { Parts } from "../parts.ts";
import { groupsToSync } from "../store/groups.ts";

/** Takes up at once all that has failed since the disk did, instead of waiting out its back-off. */
export function resumeWork(parts: Parts, since: number): void {
  const { store, servers, scheduler, delivery } = parts;
  for (const server of servers.all().filter(({ unplugged }) => !unplugged)) {
    if (server.outage && server.outage.at >= since) scheduler.inBackground(scheduler.syncServer(server));
    else {
      for (const group of groupsToSync(store, server.config.name))
        if (group.failures > 0 && (group.triedAt ?? 0) >= since) scheduler.inBackground(scheduler.syncGroup(group));
    }
    for (const courier of delivery.couriersOf(server)) if (courier.health.state === "error") void courier.run();
  }
  parts.scoring.refresh();
  parts.agent.review();
  parts.search.indexer.retryNow();
  void parts.queue.flush();
}
