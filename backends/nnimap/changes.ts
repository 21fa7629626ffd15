import type { ExpungeEvent, MailboxObject } from "imapflow";
import { contains, countOf, fromNumbers, intersect, numbersOf, subtract, union } from "../../formats/ranges.ts";
import type { Range } from "../../formats/ranges.ts";
import type { Batch } from "../backend.ts";
import { SourceError } from "../source-error.ts";
import { parseCursor, printCursor, type Cursor } from "./cursor.ts";
import { enter, fetchRows, renumbered } from "./fetch.ts";
import { inLabel } from "./folders.ts";
import type { Lane } from "./lane.ts";
import { wantedMarks } from "./marks.ts";
import { fetchOverviews } from "./overviews.ts";
import type { Session } from "./session.ts";
import { bridged, keyOf, partsOf, search, validityOf } from "./uids.ts";

const ARTICLES_IN_BATCH = 1000;
const FLAGS_IN_BATCH = 10_000;
const BRIDGED_GAP = 100;

/** One sync of one folder. */
interface Visit {
  /** The folder as it was when the sync began. */
  state: Pick<Cursor, "validity" | "modseq"> & { exists: number; next: number | undefined; isLabel: boolean };
  cursor: Cursor;
  /** Each step takes its own turn on the connection, so that a large folder holds up no other. */
  step<Result>(work: (session: Session, folder: MailboxObject) => Promise<Result>): Promise<Result>;
}

/** With CONDSTORE and nothing new, this takes one command however large the folder is. */
export async function* changes(
  lane: Lane,
  name: string,
  text: string | null,
  signal: AbortSignal,
): AsyncIterable<Batch> {
  const state = await lane.repeatable(signal, async (session) => stateOf(session, await session.open(name, "read")));
  const stored = parseCursor(text);
  // A folder that was made anew may have the old UIDVALIDITY on a careless server, but its UIDs start again.
  const holds = stored?.validity === state.validity && (state.next ?? Infinity) >= stored.next;
  const fresh = { validity: state.validity, known: [], next: 1, modseq: state.modseq, listing: text !== null };
  const visit: Visit = {
    state,
    cursor: holds ? stored : fresh,
    step: (work) =>
      lane.repeatable(signal, async (session) => {
        const folder = await enter(session, name);
        if (validityOf(folder) !== state.validity) throw renumbered(name);
        return work(session, folder);
      }),
  };

  if (!holds && text !== null) yield advance(visit, {}, { startsListing: true, renumbered: true });
  yield* flagChanges(visit);
  const { added, gone } = await census(visit);
  yield* departures(visit, gone);
  const withheld = yield* arrivals(visit, name, added);

  const { listing, known } = visit.cursor;
  const next = withheld[0]?.[0] ?? state.next ?? (known.at(-1)?.[1] ?? 0) + 1;
  const last = advance(visit, { next, modseq: state.modseq, listing: false }, { endsListing: listing });
  if (last.cursor !== text) yield last;
}

function stateOf(session: Session, folder: MailboxObject): Visit["state"] {
  const counted = session.client.enabled.has("CONDSTORE") && !folder.noModseq && folder.highestModseq;
  const modseq = counted ? String(folder.highestModseq) : null;
  return {
    validity: validityOf(folder),
    modseq,
    exists: folder.exists,
    next: folder.uidNext,
    isLabel: inLabel(session),
  };
}

function advance(visit: Visit, change: Partial<Cursor>, news: Omit<Batch, "cursor">): Batch {
  visit.cursor = { ...visit.cursor, ...change };
  return { ...news, cursor: printCursor(visit.cursor) };
}

/** With CONDSTORE only the flags that changed, and with QRESYNC the expunges too. Without them, all flags. */
async function* flagChanges(visit: Visit): AsyncGenerator<Batch> {
  const { known, modseq, validity } = visit.cursor;
  if (modseq !== null && modseq === visit.state.modseq) return;
  // The count goes back when a server loses its index.
  const changedSince = modseq !== null && BigInt(modseq) < BigInt(visit.state.modseq ?? 0) ? BigInt(modseq) : undefined;
  for (const part of partsOf(bridged(known, BRIDGED_GAP), FLAGS_IN_BATCH)) {
    const vanished: number[] = [];
    const note = ({ uid }: ExpungeEvent): void => void vanished.push(uid ?? 0);
    const rows = await visit.step(async (session, folder) => {
      session.client.on("expunge", note);
      const fetching = fetchRows(session, folder, part, { ...wantedMarks, changedSince });
      return fetching.finally(() => session.client.off("expunge", note));
    });
    const marked = [...rows].flatMap(([uid, marks]) =>
      contains(known, uid) ? { key: keyOf(validity, uid), marks } : [],
    );
    if (marked.length > 0) yield advance(visit, {}, { marked });
    yield* departures(visit, intersect(fromNumbers(vanished), visit.cursor.known));
  }
}

/** Finds the new UIDs. All are listed only if the folder's count then shows that some have left. */
async function census(visit: Visit): Promise<{ added: Range; gone: Range }> {
  const { state, cursor } = visit;
  if (state.exists === 0) return { added: [], gone: cursor.known };
  if (state.next === cursor.next && state.exists === countOf(cursor.known)) return { added: [], gone: [] };
  return visit.step(async (session, { path }) => {
    // "n:*" matches the last message even if that is below n, and `known` then takes it out.
    const added = subtract(await search(session, path, { uid: `${cursor.next}:*` }), cursor.known);
    if (countOf(added) + countOf(cursor.known) === state.exists) return { added, gone: [] };
    const folder = await session.open(path, "read");
    if (validityOf(folder) !== state.validity) throw renumbered(path);
    const all = await search(session, path, { all: true });
    if (all.length === 0 && folder.exists > 0)
      throw new SourceError("broken", `The server counts messages in "${path}" but lists none. Sync again.`);
    return { added: subtract(all, cursor.known), gone: subtract(cursor.known, all) };
  });
}

function* departures(visit: Visit, uids: Range): Generator<Batch> {
  for (const part of partsOf(uids, FLAGS_IN_BATCH)) {
    const gone = Array.from(numbersOf(part), (uid) => keyOf(visit.state.validity, uid));
    yield advance(visit, { known: subtract(visit.cursor.known, part) }, { gone, archived: visit.state.isLabel });
  }
}

/** Returns the UIDs that the server would not give. The next sync asks for them again. */
async function* arrivals(visit: Visit, name: string, uids: Range): AsyncGenerator<Batch, Range> {
  let [remaining, allWithheld]: [number, Range] = [countOf(uids), []];
  for (const part of partsOf(uids, ARTICLES_IN_BATCH)) {
    const { items, withheld } = await visit.step((session, folder) => fetchOverviews(session, folder, part));
    remaining -= countOf(part);
    allWithheld = union(allWithheld, withheld);
    const articles = [...items].sort(([a], [b]) => a - b).map(([, article]) => article);
    const problems = Array.from(
      numbersOf(withheld),
      (uid) => `The server lists UID ${uid} in "${name}" but withholds it`,
    );
    const known = union(visit.cursor.known, fromNumbers(items.keys()));
    yield advance(visit, { known }, { articles, problems, remaining });
  }
  return allWithheld;
}
