import type { MailboxObject } from "imapflow";
import { intersect, subtract, type Range } from "../../formats/ranges.ts";
import type { ArticleRef } from "../backend.ts";
import { SourceError } from "../source-error.ts";
import { unlessGone } from "./failures.ts";
import { renumbered } from "./fetch.ts";
import { storeFlag } from "./marks.ts";
import type { Session } from "./session.ts";
import { partsOf, printUids, search, uidOf, uidsOf } from "./uids.ts";

export interface Selection {
  folder: MailboxObject;
  uids: Range;
}

/** Opens a folder to take articles out of it. Undefined if all of them are gone already. */
export async function selectToRemove(
  session: Session,
  name: string,
  articles: ArticleRef[],
): Promise<Selection | undefined> {
  const folder = await session.open(name, "write").catch(unlessGone);
  if (!folder) return undefined;
  for (const { messageId } of articles.filter((article) => !uidOf(article, folder))) {
    if ((await search(session, name, { header: { "message-id": messageId } })).length > 0) throw renumbered(name);
  }
  const uids = await stillThere(session, { folder, uids: uidsOf(articles, folder) });
  if (uids.length === 0) return undefined;
  if (folder.readOnly) throw new SourceError("refused", `The server lets you read "${name}" but not change it.`);
  return { folder, uids };
}

/** Removes just these messages, whatever others have \Deleted. */
export async function expunge(session: Session, selection: Selection): Promise<void> {
  const { folder, uids } = selection;
  // Without UID EXPUNGE, the others lose their flag for the moment (RFC 4315, 2.1).
  const others = session.offers("UIDPLUS") ? [] : subtract(await search(session, folder.path, { deleted: true }), uids);
  try {
    await storeFlag(session, folder, others, "remove", "\\Deleted");
    for (const part of partsOf(uids))
      await session.run(`expunge from "${folder.path}"`, (client) =>
        client.messageDelete(printUids(part), { uid: true }),
      );
  } finally {
    if (session.usable) await storeFlag(session, folder, others, "add", "\\Deleted");
  }
  // RFC 4314, 4: without the right to expunge, a server may do nothing and say OK.
  if ((await stillThere(session, selection)).length > 0)
    throw new SourceError("refused", `The server kept messages that it was told to expunge from "${folder.path}".`);
}

async function stillThere(session: Session, { folder, uids }: Selection): Promise<Range> {
  const found: Range[] = [];
  for (const part of partsOf(uids)) found.push(await search(session, folder.path, { uid: printUids(part) }));
  return intersect(uids, found.flat());
}
