import type { Client, Status } from "../client/client.ts";
import { harmless } from "./output.ts";
import { clip } from "./table.ts";

const REDRAW = 250;
const BAR = 24;

/** Waits for `work`, with a bar on the terminal if it takes a while. */
export async function withProgress<Result>(client: Client, work: Promise<Result>): Promise<Result> {
  if (!process.stderr.isTTY) return work;
  let over = false;
  const draw = (line: string): void =>
    void process.stderr.write(`\r\x1b[K${clip(harmless(line), (process.stderr.columns || 80) - 1)}`);
  const timer = setInterval(() => {
    client.status({ groups: false }).then(
      ({ jobs }) => over || draw(progressLine(jobs)),
      // If the daemon has gone, the work fails and says so.
      () => {},
    );
  }, REDRAW);
  try {
    return await work;
  } finally {
    over = true;
    clearInterval(timer);
    draw("");
  }
}

export function progressLine(jobs: Status["jobs"]): string {
  const [first] = jobs.toSorted((a, b) => (b.total ?? b.done) - (a.total ?? a.done));
  if (!first) return "Working…";
  const done = jobs.reduce((sum, job) => sum + job.done, 0);
  const total = jobs.reduce((sum, job) => sum + (job.total ?? job.done), 0);
  const names =
    (first.kind === "sync" ? "" : `${first.kind} `) +
    (first.group ?? "") +
    (jobs.length > 1 ? ` and ${jobs.length - 1} more` : "");
  if (total === 0) return `Fetching ${names}…`;
  return `[${"#".repeat(Math.floor((BAR * done) / total)).padEnd(BAR, "-")}] ${done}/${total} ${names}`;
}
