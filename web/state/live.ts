import { batch, signal } from "@preact/signals";
import type { Frame, Overview } from "../../client/client.ts";
import { contains, countOf, fromNumbers, parseRange, printRange, union, type Range } from "../../formats/ranges.ts";
import { article, articleProblem, loadArticle } from "./article.ts";
import { coalesced, gather } from "./gather.ts";
import { refreshGroups, refreshStatus } from "./groups.ts";
import { listProblem, loadList, newcomers, rows } from "./list.ts";
import { chosen, place } from "./place.ts";
import { daemon, explain } from "./session.ts";

const IN_REQUEST = 500;

export const connected = signal(true);
/** Articles that have changed in ways that the frames do not spell out, by group. */
const stale = new Map<string, Range>();

/** Where to follow from, if asked before anything is loaded. Undefined while the daemon is away. */
export const latestSeq = (): Promise<number | undefined> =>
  daemon()
    .status({ groups: false })
    .then(
      ({ seq }) => seq,
      () => undefined,
    );

/** Keeps all that is shown in step with the daemon, until the signal is aborted. */
export async function follow(since: number | undefined, stop: AbortSignal): Promise<void> {
  try {
    for await (const frame of daemon().events({ since, signal: stop })) {
      connected.value = frame.type !== "disconnected";
      if (frame.type !== "disconnected") batch(() => take(frame));
    }
  } catch (error) {
    explain(error);
  }
}

function take(frame: Frame): void {
  refreshStatus();
  if (frame.type === "progress" || frame.type === "timetable") return;
  refreshGroups();
  if (frame.type === "reset" || (frame.type === "hello" && listProblem.peek())) void loadList({ keep: true });
  if (frame.type === "hello" && articleProblem.peek()) void loadArticle();
  if (!("articles" in frame) || frame.articles === undefined) return;

  const { type, group, add = [], remove = [] } = frame;
  const range = parseRange(frame.articles);
  const isMeant = (each: Overview): boolean => each.group === group && contains(range, each.number);
  if (type === "articles") announce(group, countOf(range));
  else if (type === "removed") rows.value = rows.peek().filter((row) => !isMeant(row.article));
  else if (type === "marks")
    amend((each) =>
      isMeant(each)
        ? { marks: [...new Set([...each.marks, ...add])].filter((mark) => !remove.includes(mark)) }
        : undefined,
    );
  else {
    stale.set(group, union(stale.get(group) ?? [], range));
    refetch();
  }
}

function announce(group: string, count: number): void {
  if (place.peek().group !== group && place.peek().best === undefined) return;
  if (chosen.peek() && rows.peek().length > 0) newcomers.value += count;
  else reload();
}

const reload = coalesced(300, () => loadList({ keep: true }));

function amend(changeOf: (overview: Overview) => Partial<Overview> | undefined): void {
  rows.value = rows.peek().map((row) => {
    const change = changeOf(row.article);
    return change ? { ...row, article: { ...row.article, ...change } } : row;
  });
  const open = article.peek();
  const change = open && changeOf(open);
  if (change) article.value = { ...open, ...change };
}

const refetch = coalesced(100, async () => {
  for (const [group, range] of stale) {
    stale.delete(group);
    const shown = [...rows.peek().map((row) => row.article), article.peek() ?? []].flat();
    const numbers = shown
      .filter((each) => each.group === group && contains(range, each.number))
      .map(({ number }) => number);
    for (let start = 0; start < numbers.length; start += IN_REQUEST) {
      const articles = printRange(fromNumbers(numbers.slice(start, start + IN_REQUEST)));
      const fresh = await gather(daemon().articles(group, { articles, show: "all", hidden: true, limit: 1000 }));
      const byNumber = new Map(fresh.map((each) => [each.number, each]));
      amend((each) => (each.group === group ? byNumber.get(each.number) : undefined));
    }
  }
});
