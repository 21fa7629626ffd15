import { stat } from "node:fs/promises";
import { excerpt } from "../../../formats/errors.ts";
import { limits } from "../../../formats/limits.ts";
import type { Filing } from "../../../formats/mbox/filing.ts";
import type { ArticleRef, Incoming } from "../../backend.ts";
import { SourceError } from "../../source-error.ts";
import { TOO_LARGE, unwritable } from "../file-error.ts";
import { checkGroupName } from "../folders/bounds.ts";
import type { Replacement } from "./edits.ts";
import type { GroupList } from "./group-list.ts";
import type { IndexState } from "./index-state.ts";
import { goneFrom, type Mailbox } from "./mailbox.ts";
import type { IndexRecord } from "./records.ts";
import { INBOX } from "./stored-message.ts";

/** Room for the headers and the quoting that storing adds. */
const HEADROOM_BYTES = 64 * 1024;
/** Leaves room for the names of the files that stand beside a mailbox. */
const NAME_BYTES = 200;

/** A group to write to. */
export interface Target {
  mailbox: Mailbox;
  list: GroupList;
  name: string;
  now: () => number;
}

export async function accept(target: Target, messages: Incoming[], signal: AbortSignal): Promise<void> {
  if (messages.length === 0) return;
  const { index } = target.mailbox;
  checkSizes(target, messages);
  await changing(target.mailbox, signal, async (state) => {
    const first = filingOf(target, await takeNumbers(target, state, messages.length));
    return index.work()("append", index.files, state.seen.stamp, messages, first, target.now());
  });
}

export async function replace(
  target: Target,
  article: ArticleRef,
  message: Incoming,
  signal: AbortSignal,
): Promise<void> {
  checkSizes(target, [message]);
  await takeOut(target, [article], signal, async (state, [record]) => {
    if (!record) throw goneFrom(target.mailbox.index.files.mailbox, article);
    return {
      message,
      filing: filingOf(target, record.number || (await takeNumbers(target, state, 1))),
      now: target.now(),
    };
  });
}

export function remove(target: Target, articles: ArticleRef[], signal: AbortSignal): Promise<void> {
  return takeOut(target, articles, signal);
}

/** Runs a change under the lock, and names the file if it fails. */
export function changing(
  mailbox: Mailbox,
  signal: AbortSignal,
  write: (state: IndexState) => Promise<"stale" | void>,
): Promise<void> {
  return mailbox.index.change(signal, write).catch((error: unknown) => {
    signal.throwIfAborted();
    throw unwritable(mailbox.title, error);
  });
}

/** Refuses a name that could not stand in a header, in a file's name and in an active file that Gnus has saved. */
export function checkName(name: string): void {
  checkGroupName(name);
  if (!/[\s:",`]/.test(name) && Buffer.byteLength(name) <= NAME_BYTES) return;
  const advice = `use at most ${NAME_BYTES} bytes, with no space, colon, comma or quotation mark, which Gnus cannot read back`;
  throw new SourceError("refused", `${excerpt(name)} cannot name a group: ${advice}`, { permanent: true });
}

function takeOut(
  target: Target,
  articles: ArticleRef[],
  signal: AbortSignal,
  replacementOf?: (state: IndexState, records: IndexRecord[]) => Promise<Replacement>,
): Promise<void> {
  const { index } = target.mailbox;
  const group = groupInFile(target);
  const keys = articles.map(({ key }) => key);
  return changing(target.mailbox, signal, async (state) => {
    const found = await index.work()("findRecords", index.files, state, group, keys);
    if (found === "stale") return found;
    const replacement = await replacementOf?.(state, found.records);
    if (found.records.length === 0) return undefined;
    // The highest number must be on record before its message goes.
    await takeNumbers(target, state, 0);
    index.retired.propose(
      found.twinned.map((key) => `${group} ${key}`),
      state.seen.inode,
    );
    const outcome = await index.work()("removeRecords", index.files, state, group, found.records, replacement);
    if (outcome === undefined) index.retired.settle((await stat(index.files.mailbox)).ino);
    return outcome;
  });
}

/** Gives the first of `count` numbers that the group has never used. */
export function takeNumbers(target: Target, { groups }: IndexState, count: number): Promise<number> {
  const { high = 0, articles = 0 } = groups.find(({ name }) => name === groupInFile(target)) ?? {};
  // The daemon has counted messages without numbers from 1.
  return target.list.take(target.name, Math.max(high, articles), count);
}

function groupInFile({ mailbox, name }: Target): string {
  return mailbox.index.files.filedBy === "X-Gnus-Newsgroup" ? name : INBOX;
}

function filingOf({ mailbox, name }: Target, number: number): Filing {
  return { header: mailbox.index.files.filedBy ?? "X-Gnus-Article-Number", group: name, number };
}

/** What could not be read again is not taken. */
function checkSizes({ mailbox }: Target, messages: Incoming[]): void {
  if (messages.every(({ raw }) => raw.length <= limits.messageBytes - HEADROOM_BYTES)) return;
  throw new SourceError("refused", `Cannot put a message in ${mailbox.title}: ${TOO_LARGE}`);
}
