import { stat } from "node:fs/promises";
import { join } from "node:path";
import type { Batch } from "../backend.ts";
import { inBatches } from "../local/folders/in-batches.ts";
import { Cursor } from "../local/folders/cursor.ts";
import { settledStamp } from "../local/stamps.ts";
import { parseStored } from "../local/stored-json.ts";
import { MESSAGE_FOLDERS } from "./survey.ts";
import type { Work } from "./work.ts";

/** How often one sync starts again on a maildir that keeps changing. */
const PASSES = 3;

export interface Followed {
  maildir: string;
  journals: string;
  work: Work;
}

interface Outcome {
  cursor: string;
  /** Every file was read, and none can have been missed. */
  complete: boolean;
}

/** Differs once a message has come, gone or been renamed. */
export async function maildirStamp(maildir: string): Promise<string> {
  const stamps = MESSAGE_FOLDERS.map((name) => stat(join(maildir, name)).then(settledStamp, () => ""));
  return (await Promise.all(stamps)).join();
}

export async function* syncMaildir(
  { maildir, journals, work }: Followed,
  from: string | null,
  signal: AbortSignal,
): AsyncGenerator<Batch, Outcome> {
  let last = from;
  for (let pass = 1; ;) {
    const old = parseStored(Cursor, last);
    const plan = await work("planSync", maildir, journals, old?.journal ?? null, last !== null && !old);
    const { startsListing, marked, gone } = plan;
    const cursor: Cursor = { journal: plan.journal, listing: startsListing || old?.listing === true };
    let opening: Partial<Batch> = { startsListing, marked, gone };
    let { steady } = plan;
    for await (const reading of inBatches(plan.wanted, (files) => work("readArticles", maildir, files), signal)) {
      const { articles, problems, lines, remaining } = reading;
      steady &&= reading.steady;
      if (problems.length > 0) cursor.failures = (cursor.failures ?? 0) + problems.length;
      if (lines !== "") cursor.journal = await work("extendJournal", journals, cursor.journal, lines);
      const endsListing = cursor.listing && steady && remaining === 0;
      const next = JSON.stringify({ ...cursor, listing: cursor.listing && !endsListing });
      if (next !== last || problems.length > 0)
        yield { cursor: next, ...opening, articles, problems, endsListing, remaining };
      [last, opening] = [next, {}];
    }
    if (steady || (!plan.cutShort && pass++ === PASSES))
      return { cursor: last ?? "", complete: steady && !cursor.failures };
  }
}
