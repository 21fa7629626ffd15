import type { Parts } from "../parts.ts";
import { messageAtHand } from "../reading/messages.ts";
import { articleById } from "../store/articles.ts";
import type { GroupRow } from "../store/groups.ts";
import { idsOfThreads, pageOfIds, threadsOf } from "../store/scores.ts";
import type { Store } from "../store/store.ts";
import type { Rules } from "./rules.ts";
import type { Edition, Finding, Plan } from "./terms.ts";

const PAGE = 2000;
const MESSAGES_AT_ONCE = 16;
const BYTES_IN_CALL = 8 * 1024 * 1024;

/** A group under one edition of the rules. */
export interface Hearing {
  sources: Pick<Parts, "store" | "servers">;
  rules: Rules;
  edition: Edition;
  group: GroupRow;
  plan: Plan;
}

/** Articles to judge together, with what their messages showed. */
export interface Cases {
  ids: number[];
  findings: Finding[];
}

/** The next articles of a whole group, newest first, from below a number; `below` is null after the last. */
export function nextPage(
  store: Store,
  group: GroupRow,
  plan: Plan,
  below: number,
): { ids: number[]; below: number | null } {
  const page = pageOfIds(store, group.id, below, plan.needsMessage ? PAGE / 4 : PAGE);
  const ids = page.map(({ id }) => id);
  const lowest = page.at(-1)?.number;
  if (lowest === undefined) return { ids, below: null };
  // A thread is judged once, with the page that holds its first article.
  return { ids: plan.needsThread ? idsOfThreads(store, threadsOf(store, ids, lowest)) : ids, below: lowest };
}

/** These articles and, if the rules look at relatives, the rest of their threads. */
export function withRelatives(store: Store, plan: Plan, ids: number[]): number[] {
  return plan.needsThread ? idsOfThreads(store, threadsOf(store, ids, 0)) : ids;
}

/** Has the worker look at the messages that are at hand, a few megabytes at a time, if the rules need them. */
export async function prepare({ sources, rules, edition, group, plan }: Hearing, ids: number[]): Promise<Cases> {
  const findings: Finding[] = [];
  let held: { id: number; raw: Uint8Array }[] = [];
  for (let start = 0; plan.needsMessage && start < ids.length; start += MESSAGES_AT_ONCE) {
    await sources.store.turn();
    const rows = ids.slice(start, start + MESSAGES_AT_ONCE).flatMap((id) => articleById(sources.store, id) ?? []);
    const read = await Promise.all(rows.map(async (row) => ({ id: row.id, raw: await messageAtHand(sources, row) })));
    held.push(...read.flatMap(({ id, raw }) => (raw ? { id, raw } : [])));
    const isLast = start + MESSAGES_AT_ONCE >= ids.length;
    if (!isLast && held.reduce((bytes, { raw }) => bytes + raw.length, 0) < BYTES_IN_CALL) continue;
    findings.push(...(await rules.score("examine", edition, rules.scored(group), held)));
    held = [];
  }
  return { ids, findings };
}
