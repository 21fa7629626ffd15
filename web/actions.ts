import type { Overview } from "../client/client.ts";
import { articleProblem, current, hasArrived } from "./state/article.ts";
import { currentGroup, groups, inOrder, loadGroups, nameOf, refreshStatus } from "./state/groups.ts";
import { listProblem, listState, loadList, neighbour, newcomers, rows } from "./state/list.ts";
import { tell } from "./state/notice.ts";
import { atArticle, chosen, go, hasList, place, withoutArticle } from "./state/place.ts";
import { daemon } from "./state/session.ts";

// What keys and buttons do.

export const isUnread = ({ marks }: Overview): boolean => !marks.includes("read");

/** A large group that is all read must not be loaded to its end to find that out. */
function unreadNeighbour(direction: 1 | -1, fits?: (each: Overview) => boolean): Promise<Overview | undefined> {
  const loads = currentGroup.peek()?.unread !== 0;
  return neighbour(direction, (each) => isUnread(each) && (fits?.(each) ?? true), { loads });
}

/** Past the last unread article, a second try goes on to the next group, as in Gnus. */
let endReachedIn: string | undefined;

export async function step(direction: 1 | -1, which: "unread" | "any"): Promise<void> {
  const next = await (which === "any" ? neighbour(direction, () => true) : unreadNeighbour(direction));
  const [here, leaves] = [location.hash, direction === 1 && which === "unread"];
  if (next) return go(atArticle(next));
  if (hasList.peek() && listState.peek() === "loading") return;
  if (listProblem.peek()) return tell({ text: listProblem.peek(), isError: true });
  if (leaves && (endReachedIn === here || rows.peek().length === 0)) return stepGroup(1);
  endReachedIn = here;
  tell({
    text: leaves ? "Nothing more is unread here. Again for the next group." : "There is no other article that way.",
  });
}

export async function stepGroup(direction: 1 | -1): Promise<void> {
  if (!groups.peek()) await loadGroups();
  const all = direction === 1 ? inOrder.peek() : inOrder.peek().toReversed();
  const index = all.findIndex(({ id }) => id === place.peek().group);
  const next = [...all.slice(index + 1), ...all.slice(0, Math.max(index, 0))].find(({ unread }) => unread > 0);
  if (next) go({ group: next.id });
  else tell({ text: "No other group has anything unread." });
}

export async function turnPage(direction: 1 | -1): Promise<void> {
  // Text that is not laid out yet would seem to be at its end, and be skipped.
  const isAwaited = chosen.peek() && !hasArrived.peek() && !articleProblem.peek();
  if (isAwaited || document.querySelector(".article iframe[aria-busy]")) return;
  const pane = document.querySelector(".article .scroll");
  const isAtEnd = !pane || pane.scrollTop + pane.clientHeight >= pane.scrollHeight - 2;
  if (direction === 1 && isAtEnd) await step(1, "unread");
  else pane?.scrollBy(0, direction * pane.clientHeight * 0.9);
}

export function leave(): void {
  go(place.peek().article === undefined ? {} : withoutArticle(place.peek()));
}

export function startSearch(): void {
  const box = document.querySelector<HTMLInputElement>("input[type=search]");
  // A narrow window shows the box only with the groups.
  if (box?.offsetParent === null) {
    go({});
    requestAnimationFrame(startSearch);
  } else {
    box?.focus();
    box?.select();
  }
}

/** Wraps something that is done to the open article. */
export function onArticle(act: (open: Overview) => Promise<unknown> | void): () => Promise<unknown> | void {
  return () => {
    const open = current.peek();
    return open ? act(open) : tell({ text: "Open an article first." });
  };
}

function setMark({ group, number }: Overview, mark: string, marked: boolean, threads = false): Promise<unknown> {
  return daemon().mark(group, { articles: String(number), [marked ? "add" : "remove"]: [mark], threads });
}

export const toggle = (mark: string): (() => unknown) =>
  onArticle((open) => setMark(open, mark, !open.marks.includes(mark)));

export const readAndGoOn = (threads: boolean): (() => unknown) =>
  onArticle(async (open) => {
    // It goes on without waiting for the mark, so that the next key finds the next article.
    const isApart = (each: Overview): boolean => !threads || each.group !== open.group || each.thread !== open.thread;
    const goingOn = unreadNeighbour(1, isApart).then((found) => found && go(atArticle(found)));
    await Promise.all([setMark(open, "read", true, threads), goingOn]);
  });

/** Muting and watching move a score by 10,000, which no everyday rule comes near. */
export function threadStateOf(score: number): "muted" | "watched" | "normal" {
  return Math.abs(score) < 5000 ? "normal" : score < 0 ? "muted" : "watched";
}

export const toggleThread = (state: "muted" | "watched"): (() => unknown) =>
  onArticle(async ({ group, number, score }) => {
    if (threadStateOf(score) === state) {
      await daemon().scores.setThread(group, number, "normal");
      return tell({ text: `This thread is no longer ${state}.` });
    }
    await daemon().scores.setThread(group, number, state);
    const text =
      state === "muted"
        ? "Muted. This thread and its future replies count as read."
        : "Watching. This thread now ranks first.";
    tell({ text, undo: () => daemon().scores.setThread(group, number, "normal") });
  });

export async function catchUp(): Promise<void> {
  const group = currentGroup.peek();
  if (!group) return tell({ text: "Choose a group first." });
  // Articles that have come since the list was loaded have not been seen.
  const through =
    newcomers.peek() > 0 ? rows.peek().reduce((high, row) => Math.max(high, row.article.number), 0) : undefined;
  await daemon().catchUp(group.id, { through });
  tell({ text: `Marked all of ${nameOf(group)} as read.`, undo: () => daemon().undo() });
}

export async function undo(): Promise<void> {
  await daemon().undo();
  tell({ text: "The last change of marks was undone." });
}

export async function sync(): Promise<void> {
  refreshStatus();
  const [failure, ...others] = (await daemon().sync()).errors;
  await loadList({ keep: true });
  if (!failure) return tell({ text: "Up to date." });
  tell({
    text: `${failure.group ?? failure.server}: ${failure.message}${others.length > 0 ? ` (and ${others.length} more)` : ""}`,
    isError: true,
  });
}
