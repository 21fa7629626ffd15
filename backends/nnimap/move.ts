import type { MailboxObject } from "imapflow";
import { fromNumbers, subtract, type Range } from "../../formats/ranges.ts";
import type { ArticleRef, Context } from "../backend.ts";
import { contentHash } from "../local/content-hash.ts";
import { expunge, selectToRemove, type Selection } from "./expunge.ts";
import { fetchRows, type Wanted } from "./fetch.ts";
import type { Session } from "./session.ts";
import { partsOf, printUids, search, validityOf } from "./uids.ts";

export interface Move {
  name: string;
  articles: ArticleRef[];
  target: string;
}

/** What a message and its copy have in common. */
const wantedLikeness: Wanted<string> = {
  query: { size: true, internalDate: true, headers: true },
  read: ({ size, internalDate, headers }) =>
    headers ? `${size} ${String(internalDate)} ${contentHash(headers)}` : undefined,
};

/** Doing it again after a lost reply is safe: UIDs that have left are passed over. */
export async function move(session: Session, order: Move, notes: Context["notes"]): Promise<void> {
  const { name, articles, target } = order;
  if (name === target) return;
  if (!session.offers("MOVE")) return copyThenExpunge(session, order, notes);
  for (const part of partsOf((await selectToRemove(session, name, articles))?.uids ?? [])) {
    await session.run(`move from "${name}" to "${target}"`, (client) =>
      client.messageMove(printUids(part), target, { uid: true }),
    );
  }
}

/** Where the target ended is noted first, so that a second try finds the copies that the first one made. */
async function copyThenExpunge(
  session: Session,
  { name, articles, target }: Move,
  notes: Context["notes"],
): Promise<void> {
  const key = `copying ${JSON.stringify([name, target])}`;
  const destination = await session.open(target, "read");
  const [validity, from] = notes.get(key)?.split(" ") ?? [];
  const resumed = validity === validityOf(destination);
  if (!resumed) notes.set(key, `${validityOf(destination)} ${destination.uidNext ?? 1}`);
  const copies = resumed ? await likenessesFrom(session, destination, Number(from)) : [];

  const selection = await selectToRemove(session, name, articles);
  if (selection) {
    const uncopied = copies.length === 0 ? selection.uids : await without(session, selection, copies);
    for (const part of partsOf(uncopied)) {
      await session.run(`copy from "${name}" to "${target}"`, (client) =>
        client.messageCopy(printUids(part), target, { uid: true }),
      );
    }
    await expunge(session, selection);
  }
  notes.set(key, undefined);
}

async function likenessesFrom(session: Session, folder: MailboxObject, first: number): Promise<string[]> {
  if (folder.exists === 0) return [];
  const uids = subtract(await search(session, folder.path, { uid: `${first}:*` }), [[0, first - 1]]);
  return [...(await fetchRows(session, folder, uids, wantedLikeness)).values()];
}

/** Each copy stands for one message, so identical messages stay as many as they were. */
async function without(session: Session, { folder, uids }: Selection, copies: string[]): Promise<Range> {
  const copied: number[] = [];
  for (const [uid, likeness] of await fetchRows(session, folder, uids, wantedLikeness)) {
    if (!copies.includes(likeness)) continue;
    copies.splice(copies.indexOf(likeness), 1);
    copied.push(uid);
  }
  return subtract(uids, fromNumbers(copied));
}
