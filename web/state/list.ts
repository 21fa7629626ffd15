import { batch, computed, signal } from "@preact/signals";
import type { Overview } from "../../client/client.ts";
import { gather } from "./gather.ts";
import { chosen, listKey, place } from "./place.ts";
import { explain } from "./session.ts";
import { PAGE, rowsAt, type Row, type Tally } from "./sources.ts";

export const rows = signal<Row[]>([]);
export const listState = signal<"loading" | "partial" | "whole">("loading");
export const listProblem = signal("");
/** Of a search. */
export const tally = signal<Tally | undefined>(undefined);
/** Articles that have come since the list was loaded. It does not shift under a reader's eyes. */
export const newcomers = signal(0);

export const isSame = (a: Pick<Overview, "group" | "number">, b?: Pick<Overview, "group" | "number">): boolean =>
  a.number === b?.number && a.group === b.group;

export const chosenIndex = computed(() => rows.value.findIndex(({ article }) => isSame(article, chosen.value)));

let source: AsyncIterator<Row> | undefined;
let loading: Promise<void> | undefined;

/** Loads the list anew. `keep` leaves the old rows up until the new ones are here. */
export function loadList({ keep = false } = {}): Promise<void> {
  const count = keep ? Math.min(Math.max(rows.peek().length, PAGE), 20 * PAGE) : PAGE;
  batch(() => {
    [listProblem.value, newcomers.value] = ["", 0];
    if (!keep) [rows.value, tally.value, listState.value] = [[], undefined, "loading"];
  });
  const fresh = rowsAt(place.peek(), (found) => source === fresh && (tally.value = found));
  source = fresh;
  return (loading = pull(fresh, count, () => []));
}

export function loadMore(): Promise<void> {
  if (source && listState.peek() === "partial") loading ??= pull(source, 2 * PAGE, () => rows.peek());
  return loading ?? Promise.resolve();
}

async function pull(from: AsyncIterator<Row>, count: number, before: () => Row[]): Promise<void> {
  const result = await gather(from, count).catch(explain);
  if (from !== source) return;
  loading = undefined;
  batch(() => {
    if (typeof result === "string") listProblem.value = result;
    else rows.value = [...before(), ...result];
    listState.value = typeof result !== "string" && result.length === count ? "partial" : "whole";
  });
}

/** The nearest article that fits, up or down from the open one, loading more of the list if need be. */
export async function neighbour(
  direction: 1 | -1,
  fits: (article: Overview) => boolean,
  { loads = true } = {},
): Promise<Overview | undefined> {
  const list = listKey.peek();
  // A page that is being added does not move the rows that are here.
  if (rows.peek().length === 0) await loading;
  for (let index = chosenIndex.peek() + direction; index >= 0; index += direction) {
    if (loads && index >= rows.peek().length) await loadMore();
    if (list !== listKey.peek()) break;
    const article = rows.peek()[index]?.article;
    if (!article || fits(article)) return article;
  }
  return undefined;
}
