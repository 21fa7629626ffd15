import type { Logger } from "pino";
import type { Clock } from "../clock.ts";
import type { Parts } from "../parts.ts";
import type { Server } from "../sync/server.ts";

export interface AgentParts extends Pick<Parts, "store" | "servers" | "scheduler" | "scoring" | "activity"> {
  clock: Clock;
  log: Logger;
}

export interface AgentSurroundings extends AgentParts {
  /** Deals with a failed fetch. A fault of the whole server becomes its outage. */
  failed: (server: Server, error: unknown) => void;
}
