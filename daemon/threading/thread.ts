import { hashText } from "../../formats/hash.ts";
import { looseSubject } from "../../formats/subject.ts";
import { referencesOf, type ArticleRow } from "../store/article-row.ts";
import { articleById, insertArticle, updateArticle } from "../store/articles.ts";
import type { Ledger } from "../store/ledger.ts";
import type { Store } from "../store/store.ts";
import * as threads from "../store/threads.ts";
import type { Relative } from "../store/threads.ts";

const GATHER_WINDOW = 60 * 86_400_000;

export type Unthreaded = Omit<ArticleRow, "id" | "thread" | "parent" | "gatherHash">;

interface Kin {
  parent: number | null;
  gatherHash: number | null;
  /** The threads that the article belongs with. */
  threads: number[];
  /** Hashes of the ancestors that the group lacks. */
  missing: number[];
}

/** Stores a new article in its thread. It may join several threads into one, and be the parent of older articles. */
export function insertThreaded(ledger: Ledger, article: Unthreaded): ArticleRow {
  const { store } = ledger;
  const { groupId, idHash } = article;
  const replies = threads.awaiting(store, groupId, idHash, -1);
  const kin = findKin(store, article, () => true);
  const related = [...kin.threads, ...replies.map((reply) => reply.thread)];
  const thread = join(ledger, groupId, related) ?? threads.nextThreadId(store);
  const row = insertArticle(store, { ...article, thread, parent: kin.parent, gatherHash: kin.gatherHash });
  ledger.touchThread(thread);
  for (const hash of kin.missing) threads.startAwaiting(store, groupId, hash, row.id);
  for (const reply of replies) {
    threads.stopAwaiting(store, groupId, idHash, reply.id);
    rethread(ledger, reply.id);
  }
  return row;
}

/** Finds a stored article's parent again, after one of its ancestors came or went. */
export function rethread(ledger: Ledger, articleId: number): void {
  const { store } = ledger;
  const row = articleById(store, articleId);
  if (!row) return;
  const { parent, gatherHash, ...kin } = findKin(store, row, (candidate) => !descendsFrom(store, candidate, row));
  join(ledger, row.groupId, [row.thread, ...kin.threads]);
  for (const hash of kin.missing) threads.startAwaiting(store, row.groupId, hash, row.id);
  if (parent === row.parent && gatherHash === row.gatherHash) return;
  updateArticle(store, row.id, { parent, gatherHash });
  ledger.announce(row.groupId, { type: "group" }, [row.number]);
}

/** Call once the row is deleted. Its replies stay in their thread: they now share a missing ancestor. */
export function unthread(ledger: Ledger, row: ArticleRow): void {
  const { store } = ledger;
  for (const id of referencesOf(row)) threads.stopAwaiting(store, row.groupId, hashText(id), row.id);
  for (const child of threads.childrenOf(store, row)) rethread(ledger, child.id);
  ledger.touchThread(row.thread);
}

function findKin(store: Store, article: Unthreaded, canBeParent: (candidate: Relative) => boolean): Kin {
  const { groupId } = article;
  const kin: Kin = { parent: null, gatherHash: null, threads: [], missing: [] };
  // The parent has already looked for the ancestors that it cites itself.
  let settled = new Set<string>();
  for (const id of referencesOf(article).reverse()) {
    if (id === article.messageId || settled.has(id)) continue;
    const hash = hashText(id);
    const holder = threads.holderOf(store, groupId, hash);
    const relative = holder ?? threads.awaiting(store, groupId, hash, 1)[0];
    if (relative) kin.threads.push(relative.thread);
    if (!holder) kin.missing.push(hash);
    else if (kin.parent === null && canBeParent(holder)) {
      kin.parent = holder.number;
      settled = new Set(referencesOf(holder));
    }
  }
  const subject = kin.parent === null && !article.standalone ? looseSubject(article.subject) : null;
  if (subject !== null) {
    kin.gatherHash = hashText(subject);
    kin.threads.push(...threads.threadsToGather(store, groupId, kin.gatherHash, article.dateKey, GATHER_WINDOW));
  }
  return kin;
}

function descendsFrom(store: Store, candidate: Relative, ancestor: ArticleRow): boolean {
  if (candidate.number === ancestor.parent) return false;
  let at: Relative | undefined = candidate;
  while (at && at.number !== ancestor.number) {
    at = at.parent === null ? undefined : threads.relativeByNumber(store, ancestor.groupId, at.parent);
  }
  return at !== undefined;
}

/** Makes the threads one, under the id of the largest, so that the fewest articles move. */
function join(ledger: Ledger, groupId: number, ids: number[]): number | undefined {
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
