import type { Logger } from "pino";
import type { Clock } from "../clock.ts";
import type { Parts } from "../parts.ts";
import type { Server } from "../sync/server.ts";

export interface AgentParts extends Pick<Parts, "store" | "servers" | "scheduler" | "scoring" | "activity"> {
  clock: Clock;
  log: Logger;
}

export interface AgentSurroundings extends AgentParts {
  /** Deals with a failed fetch. `retry` is called if it is worth another try once the server is back. */
  failed: (server: Server, error: unknown, retry?: () => void) => void;
}
