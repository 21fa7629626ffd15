import { fromSpans, printRange, subtract, type Span } from "../../formats/ranges.ts";
import { logChange, type Change } from "./changes.ts";
import { addToCounts, groupById } from "./groups.ts";
import { setSpans } from "./mark-spans.ts";
import { requestThreadScore } from "./scores.ts";
import type { Store } from "./store.ts";
import { summariseThread } from "./threads.ts";

export type Notice = Pick<Change, "type" | "add" | "remove" | "archived">;

interface MarkRun {
  groupId: number;
  mark: string;
  marked: boolean;
  spans: Span[];
}

/**
 * Gathers what follows from a transaction's changes to articles (counts, ranges, thread summaries and entries in
 * the change log), to write each of them once.
 */
export class Ledger {
  readonly store: Store;
  /** Articles whose threads may have come apart. */
  readonly loosened = new Set<number>();
  readonly #threads = new Set<number>();
  readonly #counts = new Map<number, { total: number; unread: number }>();
  readonly #runs: MarkRun[] = [];
  readonly #openRuns = new Map<string, MarkRun>();
  readonly #notices = new Map<string, { groupId: number; notice: Notice; spans: Span[] }>();

  constructor(store: Store) {
    this.store = store;
  }

  static write<Result>(store: Store, work: (ledger: Ledger) => Result): Result {
    return store.write(() => {
      const ledger = new Ledger(store);
      const result = work(ledger);
      ledger.settle();
      return result;
    });
  }

  touchThread(thread: number): void {
    this.#threads.add(thread);
  }

  count(groupId: number, total: number, unread: number): void {
    const sum = this.#counts.get(groupId) ?? { total: 0, unread: 0 };
    this.#counts.set(groupId, { total: sum.total + total, unread: sum.unread + unread });
  }

  setMark(groupId: number, mark: string, span: Span, marked: boolean): void {
    const key = `${groupId} ${mark}`;
    let run = this.#openRuns.get(key);
    if (run?.marked !== marked) {
      run = { groupId, mark, marked, spans: [] };
      this.#runs.push(run);
      this.#openRuns.set(key, run);
    }
    run.spans.push(span);
  }

  /** The changes to marks so far, in order. */
  get markRuns(): readonly MarkRun[] {
    return this.#runs;
  }

  announce(groupId: number, notice: Notice, span: readonly [number, number?]): void {
    const [low, high] = [span[0], span[1] ?? span[0]];
    const keyOf = ({ type, add, remove }: Notice): string =>
      add || remove ? `${groupId}\n${type}\n${add?.join("\t")}\n${remove?.join("\t")}` : groupId + type;
    // Arrivals are told first, so an article that left and came back must not be told as removed.
    const removed = notice.type === "articles" && this.#notices.get(keyOf({ type: "removed" }));
    if (removed) removed.spans = [...subtract(fromSpans(removed.spans), [[low, high]])];
    const key = keyOf(notice);
    const entry = this.#notices.get(key) ?? { groupId, notice, spans: [] };
    entry.spans.push([low, high]);
    this.#notices.set(key, entry);
  }

  /** Call once, last in the transaction. */
  settle(): void {
    const { store } = this;
    for (const thread of this.#threads) summariseThread(store, thread);
    for (const [groupId, { total, unread }] of this.#counts) addToCounts(store, groupId, total, unread);
    for (const { groupId, mark, marked, spans } of this.#runs) setSpans(store, groupId, mark, fromSpans(spans), marked);
    const notices = [...this.#notices.values()];
    const reshaped = notices.some(({ notice }) => notice.type === "group" || notice.type === "removed");
    if (reshaped) for (const thread of this.#threads) requestThreadScore(store, thread);
    // A client must hear of an article before it hears anything more about it.
    notices.sort((a, b) => Number(b.notice.type === "articles") - Number(a.notice.type === "articles"));
    for (const { groupId, notice, spans } of notices) {
      const group = groupById(store, groupId)?.fullName;
      if (group && spans.length > 0) logChange(store, { ...notice, group, articles: printRange(fromSpans(spans)) });
    }
  }
}
