import { EventEmitter } from "node:events";

export interface Progress {
  /** Articles dealt with so far. */
  done: number;
  /** About how many there will be in all, if that can be told. */
  total: number | null;
}

export interface Job extends Progress {
  kind: "sync" | "score" | "download" | "index";
  /** Null for a job that is not about one group. */
  group: string | null;
}

/** How the syncing of a group is going. Times are in milliseconds. */
export interface Timetable {
  group: string;
  syncedAt: number | null;
  nextTry: number | null;
  error: string | null;
}

/** The jobs that are under way, for clients to watch. */
export class Activity extends EventEmitter<{ progress: [Job]; done: [Job]; timetable: [Timetable] }> {
  readonly #jobs = new Map<string, Job>();

  constructor() {
    super();
    this.setMaxListeners(0);
  }

  get jobs(): Job[] {
    return [...this.#jobs.values()];
  }

  report(kind: Job["kind"], group: string | null, progress: Progress): void {
    const job = { kind, group, ...progress };
    this.#jobs.set(`${kind} ${group}`, job);
    this.emit("progress", job);
  }

  end(kind: Job["kind"], group: string | null): void {
    const job = this.#jobs.get(`${kind} ${group}`);
    this.#jobs.delete(`${kind} ${group}`);
    if (job) this.emit("done", job);
  }
}
