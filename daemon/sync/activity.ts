import { EventEmitter } from "node:events";
import type { Progress } from "./sync-group.ts";

export interface Job extends Progress {
  group: string;
}

/** The groups that are being fetched right now. */
export class Activity extends EventEmitter<{ progress: [Job] }> {
  readonly #jobs = new Map<string, Job>();

  constructor() {
    super();
    this.setMaxListeners(0);
  }

  get jobs(): Job[] {
    return [...this.#jobs.values()];
  }

  report(group: string, progress: Progress): void {
    const job = { group, ...progress };
    this.#jobs.set(group, job);
    if (job.done > 0) this.emit("progress", job);
  }

  end(group: string): void {
    this.#jobs.delete(group);
  }
}
