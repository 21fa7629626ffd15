import { hashText } from "../../formats/hash.ts";
import { looseSubject } from "../../formats/subject.ts";
import { referencesOf, type ArticleRow, type OverviewColumns } from "../store/article-row.ts";
import { articleById, insertArticle, updateArticle, type Placement } from "../store/articles.ts";
import type { Ledger } from "../store/ledger.ts";
import type { Store } from "../store/store.ts";
import * as threads from "../store/threads.ts";
import type { Relative } from "../store/threads.ts";
import { GATHER_WINDOW } from "./split.ts";

interface Kin {
  parent: number | null;
  gatherHash: number | null;
  /** The threads that the article belongs with. */
  threads: number[];
  /** Hashes of the ancestors that the group lacks. */
  missing: number[];
}

/** Stores a new article in its thread. It may join several threads into one, and be the parent of older articles. */
export function insertThreaded(ledger: Ledger, placement: Placement, columns: OverviewColumns): number {
  const { store } = ledger;
  const [{ groupId }, { idHash }] = [placement, columns];
  const replies = threads.awaiting(store, groupId, idHash, -1);
  // As in Gnus, a loop is cut at the article that would close it.
  const kin = findKin(store, placement, columns, (candidate) => !descendsFrom(store, groupId, candidate, replies));
  for (const reply of replies) kin.threads.push(reply.thread);
  const thread = join(ledger, groupId, kin.threads) ?? threads.nextThreadId(store);
  const id = insertArticle(store, placement, columns, { thread, parent: kin.parent, gatherHash: kin.gatherHash });
  ledger.touchThread(thread);
  for (const hash of kin.missing) threads.startAwaiting(store, groupId, hash, id);
  for (const reply of replies) {
    threads.stopAwaiting(store, groupId, idHash, reply.id);
    rethread(ledger, reply.id);
  }
  return id;
}

/** Finds a stored article's parent again, after one of its ancestors came or went. */
function rethread(ledger: Ledger, articleId: number): void {
  const { store } = ledger;
  const row = articleById(store, articleId);
  if (!row) return;
  const { parent, gatherHash, ...kin } = findKin(
    store,
    row,
    row,
    (candidate) => candidate.number === row.parent || !descendsFrom(store, row.groupId, candidate, [row]),
  );
  join(ledger, row.groupId, [row.thread, ...kin.threads]);
  for (const hash of kin.missing) threads.startAwaiting(store, row.groupId, hash, row.id);
  if (parent === row.parent && gatherHash === row.gatherHash) return;
  updateArticle(store, row.id, { parent, gatherHash });
  ledger.announce(row.groupId, { type: "group" }, [row.number]);
  if (parent !== null && wasOnlyTie(store, row, parent)) ledger.loosened.add(row.id);
}

/** Threads an article anew, after an edit changed what `before` says of its ancestors, subject or date. */
export function rethreadEdited(ledger: Ledger, before: ArticleRow): void {
  stopAwaitingAncestors(ledger.store, before);
  // Or it would find itself, in place of the nearest root with its subject.
  updateArticle(ledger.store, before.id, { gatherHash: null });
  rethread(ledger, before.id);
  ledger.loosened.add(before.id);
}

/** Call once the row is deleted. Its replies stay in their thread: they now share a missing ancestor. */
export function unthread(ledger: Ledger, row: ArticleRow): void {
  const { store } = ledger;
  stopAwaitingAncestors(store, row);
  for (const child of threads.childrenOf(store, row)) rethread(ledger, child.id);
  ledger.touchThread(row.thread);
}

function stopAwaitingAncestors(store: Store, row: ArticleRow): void {
  for (const id of referencesOf(row)) threads.stopAwaiting(store, row.groupId, hashText(id), row.id);
}

/** Whether a root that now has a parent had gathered others which its new root may not gather. */
function wasOnlyTie(store: Store, { groupId, gatherHash, dateKey }: ArticleRow, parent: number): boolean {
  const gathered = gatherHash === null ? [] : threads.rootsToGather(store, groupId, gatherHash, dateKey, GATHER_WINDOW);
  if (gathered.length === 0) return false;
  const root = Array.from(lineOf(store, groupId, parent)).at(-1);
  return gathered.some(
    (other) => root?.gatherHash !== gatherHash || Math.abs(other.dateKey - root.dateKey) > GATHER_WINDOW,
  );
}

function findKin(
  store: Store,
  { groupId, standalone }: Placement,
  article: OverviewColumns,
  canBeParent: (candidate: Relative) => boolean,
): Kin {
  const kin: Kin = { parent: null, gatherHash: null, threads: [], missing: [] };
  // The parent has already looked for the ancestors that it cites itself.
  let settled: string[] = [];
  for (const id of referencesOf(article).reverse()) {
    if (id === article.messageId || settled.includes(id)) continue;
    const hash = hashText(id);
    const holder = threads.holderOf(store, groupId, hash);
    const relative = holder ?? threads.awaiting(store, groupId, hash, 1)[0];
    if (relative) kin.threads.push(relative.thread);
    if (!holder) kin.missing.push(hash);
    else if (kin.parent === null && canBeParent(holder)) {
      kin.parent = holder.number;
      settled = referencesOf(holder);
    }
  }
  const subject = kin.parent === null && !standalone ? looseSubject(article.subject) : null;
  if (subject !== null) {
    kin.gatherHash = hashText(subject);
    const roots = threads.rootsToGather(store, groupId, kin.gatherHash, article.dateKey, GATHER_WINDOW);
    kin.threads.push(...roots.map((root) => root.thread));
  }
  return kin;
}

/** An article and its ancestors, nearest first. */
function* lineOf(store: Store, groupId: number, number: number | null): Generator<Relative> {
  for (let next = number; next !== null;) {
    const relative = threads.relativeByNumber(store, groupId, next);
    if (!relative) return;
    yield relative;
    next = relative.parent;
  }
}

function descendsFrom(store: Store, groupId: number, candidate: Relative, ancestors: Relative[]): boolean {
  if (ancestors.length === 0) return false;
  const ids = new Set(ancestors.filter(({ thread }) => thread === candidate.thread).map(({ id }) => id));
  if (ids.size === 0) return false;
  for (const { id } of lineOf(store, groupId, candidate.number)) if (ids.has(id)) return true;
  return false;
}

/** Makes the threads one, under the id of the largest, so that the fewest articles move. */
function join(ledger: Ledger, groupId: number, ids: number[]): number | undefined {
  if (ids.every((id) => id === ids[0])) return ids[0];
  const { store } = ledger;
  const distinct = [...new Set(ids)];
  distinct.sort((a, b) => threads.sizeOfThread(store, b) - threads.sizeOfThread(store, a) || a - b);
  const [kept, ...absorbed] = distinct;
  if (kept === undefined) return undefined;
  for (const thread of absorbed) {
    for (const number of threads.moveThread(store, thread, kept)) ledger.announce(groupId, { type: "group" }, [number]);
    ledger.touchThread(thread);
    ledger.touchThread(kept);
  }
  return kept;
}
