import type { Offload } from "../backends/backend.ts";
import type { SummaryStyle } from "../formats/summary/format.ts";
import type { Gate } from "./access/gate.ts";
import type { Agent } from "./agent/agent.ts";
import type { Delivery } from "./delivery/delivery.ts";
import type { Chore } from "./chore.ts";
import type { Bureau } from "./compose/bureau.ts";
import type { Queue } from "./compose/queue.ts";
import type { Transfers } from "./mail/transfers.ts";
import type { Gnus } from "./gnus/gnus.ts";
import type { Marks } from "./marks/marks.ts";
import type { Senders } from "./reading/senders.ts";
import type { Scoring } from "./scoring/scoring.ts";
import type { Search } from "./search/search.ts";
import type { Store } from "./store/store.ts";
import type { Activity } from "./sync/activity.ts";
import type { Scheduler } from "./sync/scheduler.ts";
import type { Servers } from "./sync/servers.ts";
import type { StorageWatch } from "./upkeep/storage-watch.ts";
import type { Webhooks } from "./webhooks/webhooks.ts";

/** The long-lived parts of a running daemon, which app.ts wires together. */
export interface Parts {
  store: Store;
  storage: StorageWatch;
  gate: Gate;
  servers: Servers;
  scheduler: Scheduler;
  activity: Activity;
  marks: Marks;
  transfers: Transfers;
  replacing: Chore;
  delivery: Delivery;
  bureau: Bureau;
  queue: Queue;
  scoring: Scoring;
  agent: Agent;
  search: Search;
  gnus: Gnus;
  webhooks: Webhooks;
  offload: Offload;
  senders: Senders;
  summaryStyle: SummaryStyle;
  /** Reads the configuration file again and applies its servers, webhooks and settings for writing. */
  reload(): Promise<void>;
  /** Has the daemon close and start again, unless the configuration file has a fault that would keep it from starting. */
  reopen(): Promise<void>;
}
