import { excerpt } from "../../formats/errors.ts";
import { SourceError } from "../source-error.ts";
import type { Work } from "./pool.ts";
import type { Session } from "./session.ts";
import type { Reply } from "./wire.ts";

/** A group, and the way to a connection for each step of reading it. */
export interface Group {
  name: string;
  read<Result>(work: Work<Result>): Promise<Result>;
}

/** What GROUP says. No article lies outside the marks, but the count is a guess and the marks may name no article. */
export interface WaterMarks {
  count: number;
  low: number;
  high: number;
}

/** How many commands are sent before their replies are read. */
export const PIPELINE = 200;

/**
 * Selects the group and runs commands in it, all in one round trip. Selecting it every time keeps connections free
 * of state, and INN does not show new articles without it.
 */
export async function askInGroup(
  session: Session,
  name: string,
  commands: readonly string[],
  maxBytes?: number,
): Promise<{ marks: WaterMarks; replies: Reply[] }> {
  const absent = (): SourceError => new SourceError("gone", `${session.address} has no group ${JSON.stringify(name)}.`);
  if (!/^[^\0- ]{1,490}$/.test(name)) throw absent();
  const [selected, ...replies] = await session.askAll([`GROUP ${name}`, ...commands], maxBytes);
  if (!selected || selected.code === 411) throw absent();
  if (selected.code !== 211) throw session.refusal(`the group ${name}`, selected);
  const [count = NaN, low = NaN, high = NaN] = selected.text.split(/\s+/).map(Number);
  if (![count, low, high].every(Number.isSafeInteger)) {
    throw new SourceError("broken", `${session.address} gave ${excerpt(selected.text)} as the numbers of ${name}.`);
  }
  return { marks: { count, low: Math.max(low, 1), high }, replies };
}

export async function waterMarksOf(group: Group): Promise<WaterMarks> {
  return (await group.read((session) => askInGroup(session, group.name, []))).marks;
}
