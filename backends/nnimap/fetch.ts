import { setTimeout as pause } from "node:timers/promises";
import type { FetchMessageObject, FetchQueryObject, MailboxObject } from "imapflow";
import { contains, countOf, fromNumbers, intersect, subtract, type Range } from "../../formats/ranges.ts";
import { SourceError } from "../source-error.ts";
import { CommandRefused } from "./failures.ts";
import type { Session } from "./session.ts";
import { partsOf, printUids, search, validityOf } from "./uids.ts";

/** The waits before each further try at a message that the server lists but does not give, in milliseconds. */
const PAUSES = [0, 250, 1000];

export interface Wanted<Item> {
  query: FetchQueryObject;
  changedSince?: bigint;
  /** Gives undefined for a row that lacks what was asked for, as one does that the server sent of its own accord. */
  read: (row: FetchMessageObject) => Item | undefined;
}

export interface Haul<Item> {
  items: Map<number, Item>;
  /** UIDs that the server lists and yet did not give. The others that `items` lacks are gone. */
  withheld: Range;
}

/** The folder, as the session has it open already if it does. It may be out of date. */
export async function enter(session: Session, name: string): Promise<MailboxObject> {
  const { mailbox } = session.client;
  return mailbox && mailbox.path === name && mailbox.readOnly ? mailbox : session.open(name, "read");
}

export function renumbered(name: string): SourceError {
  return new SourceError("refused", `The server has renumbered "${name}". Sync the group, then try again.`);
}

/** Fetches from the open folder, by UID. What came before a failure is in `items`. */
export async function fetchRows<Item>(
  session: Session,
  { path }: MailboxObject,
  uids: Range,
  { query, changedSince, read }: Wanted<Item>,
  items = new Map<number, Item>(),
): Promise<Map<number, Item>> {
  for (const part of partsOf(uids)) {
    await session.run(`fetch from "${path}"`, async (client) => {
      for await (const row of client.fetch(printUids(part), query, { uid: true, changedSince })) {
        const item = row.uid && contains(part, row.uid) ? read(row) : undefined;
        if (item !== undefined) items.set(row.uid, item);
      }
      return true;
    });
  }
  return items;
}

/** As `fetchRows`, but a message that fails costs only itself, and is tried a few times. */
export async function fetchPatiently<Item>(
  session: Session,
  folder: MailboxObject,
  uids: Range,
  wanted: Wanted<Item>,
): Promise<Haul<Item>> {
  const items = new Map<number, Item>();
  const lacking = (among: Range): Range => subtract(among, fromNumbers(items.keys()));
  const fetchAround = async (part: Range): Promise<void> => {
    try {
      await fetchRows(session, folder, part, wanted, items);
    } catch (error) {
      if (!(error instanceof CommandRefused)) throw error;
      const rest = lacking(part);
      if (countOf(rest) > 1) for (const half of partsOf(rest, Math.ceil(countOf(rest) / 2))) await fetchAround(half);
    }
  };

  await fetchAround(uids);
  let withheld = lacking(uids);
  for (const wait of PAUSES) {
    if (withheld.length === 0) break;
    await pause(wait);
    if (validityOf(await session.open(folder.path, "read")) !== validityOf(folder)) throw renumbered(folder.path);
    const bounds = `${withheld[0]?.[0]}:${withheld.at(-1)?.[1]}`;
    const listed = intersect(withheld, await search(session, folder.path, { uid: bounds }));
    await fetchAround(listed);
    withheld = lacking(listed);
  }
  return { items, withheld };
}
