import { walkTimeline, type Timeline } from "../../daemon/reading/timeline.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { firstIdSince, type Lane } from "../../daemon/store/arrival-order.ts";
import { isUnread, marksOf, Shelf, type ArticleRow } from "../../daemon/store/article-row.ts";
import type { GroupRow } from "../../daemon/store/groups.ts";
import type { Store } from "../../daemon/store/store.ts";
import { excerpt } from "../../formats/errors.ts";
import { timeField, wholeField } from "./call.ts";
import { allFeeds, requireFeed } from "./feeds.ts";
import { labelOf, stateOf } from "./ids.ts";

/** The articles of some groups that are, or are not, read and starred. */
export interface Stream {
  groups: GroupRow[];
  read?: boolean;
  starred?: boolean;
}

export interface StreamPage {
  rows: ArticleRow[];
  continuation?: string;
}

const DEFAULT_COUNT = 20;
const STATES = new Map<string, ["read" | "starred", boolean]>([
  ["read", ["read", true]],
  ["unread", ["read", false]],
  ["fresh", ["read", false]],
  ["kept-unread", ["read", false]],
  ["starred", ["starred", true]],
]);

export const isStarred = (row: ArticleRow): boolean => marksOf(row).includes("tick");

/** What is in all the streams `within`, and in none of those `without`. */
export async function resolveStream(store: Store, within: string[], without: string[] = []): Promise<Stream> {
  const only = within.find((id) => id.startsWith("feed/"));
  const stream: Stream = { groups: only ? [await requireFeed(store, only)] : await allFeeds(store) };
  for (const id of within) if (id !== only) await narrow(store, stream, id, true);
  for (const id of without) await narrow(store, stream, id, false);
  return stream;
}

async function narrow(store: Store, stream: Stream, id: string, inside: boolean): Promise<void> {
  const keep = (test: (group: GroupRow) => boolean): void => {
    stream.groups = stream.groups.filter((group) => test(group) === inside);
  };
  const [state, label] = [stateOf(id), labelOf(id)];
  const [key, value] = STATES.get(state ?? "") ?? [];
  if (key) {
    const wanted = value === inside;
    if (stream[key] === !wanted) stream.groups = [];
    stream[key] = wanted;
  }
  // Nothing is in Google's other states, such as "broadcast" and "like".
  else if (state) keep(() => state === "reading-list");
  else if (label) keep(({ topic }) => topic === label);
  else if (id.startsWith("feed/")) {
    const feed = await requireFeed(store, id);
    keep((group) => group.id === feed.id);
  } else throw new Refusal("invalid", `${excerpt(id)} is not the id of a feed, a folder or a state.`);
}

/** Where a stream's articles are to be found, among few others. What scores hide is left out, unless it is starred. */
export function lanesOf({ groups, read, starred }: Stream): Lane[] {
  // A ticked article is on the wanted shelf even when it is read.
  const tick = { mark: "tick" };
  const [wanted, done] = [{ shelf: Shelf.wanted }, { shelf: Shelf.done }];
  const holding = starred ? [tick] : read === false ? [wanted] : read ? [done, tick] : [done, wanted];
  return groups.flatMap(({ id }) => holding.map((holds) => ({ groupId: id, holds })));
}

/** Times are those of arrival, so that a client that asks for what is new gets a late entry with an old date too. */
export async function readPage(store: Store, id: string, form: URLSearchParams, most: number): Promise<StreamPage> {
  const filters = (name: string): string[] => form.getAll(name).filter(Boolean);
  const stream = await resolveStream(store, [id, ...filters("it")], filters("xt"));
  const count = Math.min(wholeField(form, "n") ?? DEFAULT_COUNT, most);
  const [since, until, after] = [timeField(form, "ot"), timeField(form, "nt"), wholeField(form, "c")];
  const newestFirst = form.get("r") !== "o";
  let [low, high] = [since ? firstIdSince(store, since) : 1, lastIdUntil(store, until)];
  if (after && newestFirst) high = Math.min(high, after - 1);
  if (after && !newestFirst) low = Math.max(low, after + 1);

  const timeline: Timeline = { lanes: lanesOf(stream), ids: [low, high], newestFirst };
  const rows: ArticleRow[] = [];
  // One more than the count tells whether there is a next page.
  for await (const row of walkTimeline(store, timeline, Math.max(count + 1, 100))) {
    if (stream.read === isUnread(row) || stream.starred === !isStarred(row)) continue;
    if (rows.length === count) return { rows, continuation: String(rows.at(-1)?.id) };
    rows.push(row);
  }
  return { rows };
}

export function lastIdUntil(store: Store, time: number | undefined): number {
  return firstIdSince(store, (time ?? Infinity) + 1) - 1;
}
