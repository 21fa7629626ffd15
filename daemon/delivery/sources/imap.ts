import type { ArticleRef, Backend, Context } from "../../../backends/backend.ts";
import { fetchedOrFailed } from "../../../backends/fetched.ts";
import { SourceError } from "../../../backends/source-error.ts";
import type { MailSource } from "../../../config/mail.ts";
import { asBuffer } from "../../../formats/charset.ts";
import { hashText } from "../../../formats/hash.ts";
import { isMailLeft, recordMailLeft } from "../../store/incoming.ts";
import { readNote, writeNote } from "../../store/servers.ts";
import { slicesOf } from "../../store/slices.ts";
import { inLoads } from "../loads.ts";
import { numberRepeats, type Fetch, type Letter, type Round } from "./round.ts";

type ImapSource = Extract<MailSource, { type: "imap" }>;

interface Waiting extends ArticleRef {
  bytes: number;
  marks: string[];
  /** Stays the same when the mailbox gets a new UIDVALIDITY. */
  likeness: string;
}

/** Holds, under a source's key, how far a mailbox that keeps its mail has been fetched. */
const NOTES = "#imap-sources";

/** One mailbox, read through the IMAP back end. */
export function imap(source: ImapSource, context: Context): Fetch {
  let refused: Backend | undefined;
  return async (round) => {
    const backend = refused ?? source.backend.open(source.options, context);
    refused = undefined;
    try {
      await emptyMailbox(round, backend, source);
    } catch (error) {
      // It has no connection then, and remembers not to send the same password again at once.
      if (error instanceof SourceError && error.fault === "auth") refused = backend;
      throw error;
    } finally {
      if (!refused) await backend.close();
    }
  };
}

async function emptyMailbox(round: Round, backend: Backend, source: ImapSource): Promise<void> {
  const { store, key, signal } = round;
  const { mailbox, leave } = source;
  const { waiting, cursor } = await survey(round, backend, source);
  let isSettled = true;
  for (const load of inLoads(waiting)) {
    const letters: (Letter & { article: Waiting })[] = [];
    for (const article of load) {
      const fetched = await fetchedOrFailed(article, () => backend.article(mailbox, article, signal));
      if ("raw" in fetched)
        letters.push({ id: article.key, raw: withoutCr(fetched.raw), marks: article.marks, article });
      else if (fetched.error.fault !== "gone") {
        round.complain(fetched.error.message);
        isSettled = false;
      }
    }
    await round.deliver(letters);
    if (!leave)
      await backend.writer?.remove(
        mailbox,
        letters.map(({ article }) => article),
        signal,
      );
  }
  if (!isSettled) return;
  for (const slice of slicesOf(leave ? waiting : [])) {
    await store.turn();
    store.write(() => slice.forEach(({ likeness }) => recordMailLeft(store, key, likeness, round.now())));
  }
  store.write(() => {
    writeNote(store, NOTES, key, leave ? (cursor ?? undefined) : undefined);
    round.settle();
  });
}

/** What has yet to be fetched. Mail that another client has marked as deleted is left to it. */
async function survey(
  { store, key, signal, complain, isUnsettled }: Round,
  backend: Backend,
  { mailbox, leave }: ImapSource,
): Promise<{ waiting: Waiting[]; cursor: string | null }> {
  let cursor = leave ? (readNote(store, NOTES, key) ?? null) : null;
  let listsAll = cursor === null;
  const waiting = new Map<string, Waiting>();
  const distinct = numberRepeats();
  for await (const batch of backend.changes(mailbox, cursor, signal)) {
    listsAll ||= batch.startsListing === true;
    for (const { key: uid, locator = null, marks = [], overview } of batch.articles ?? []) {
      const { messageId, subject, date, bytes } = overview;
      const likeness = distinct(hashText(`${messageId}\n${subject}\n${date}\n${bytes}`).toString(36));
      // The flag is our own if a removal was cut off before its EXPUNGE.
      if (marks.includes("deleted") && !isUnsettled(uid)) continue;
      if (leave && listsAll && isMailLeft(store, key, likeness)) continue;
      waiting.set(uid, { key: uid, locator, messageId, bytes, marks, likeness });
    }
    for (const problem of batch.problems ?? []) complain(problem);
    ({ cursor } = batch);
  }
  return { waiting: [...waiting.values()], cursor };
}

function withoutCr(raw: Uint8Array): Buffer {
  return Buffer.from(asBuffer(raw).toString("latin1").replaceAll("\r\n", "\n"), "latin1");
}
