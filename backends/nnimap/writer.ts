import { asBuffer } from "../../formats/charset.ts";
import { parseDate } from "../../formats/dates.ts";
import { header, parseHead } from "../../formats/head.ts";
import type { ArticleRef, Context, Incoming, Writer } from "../backend.ts";
import { accountName } from "../remote-options.ts";
import { expunge, selectToRemove } from "./expunge.ts";
import { createFolder, deleteFolder, renameFolder } from "./folders.ts";
import type { Lane } from "./lane.ts";
import { flagsIn } from "./marks.ts";
import { move } from "./move.ts";
import { IMAP_PORTS, type ImapOptions } from "./options.ts";
import type { Session } from "./session.ts";

/** Dovecot's default. A keyword that is too long would have the whole message refused. */
const SAFE_KEYWORD_CHARS = 50;

export function imapWriter(lane: Lane, options: ImapOptions, context: Context): Writer {
  const accept: Writer["accept"] = (name, messages, signal) =>
    lane.once(signal, (session) => append(session, name, messages, context.now()));
  const remove: Writer["remove"] = (name, articles, signal) =>
    lane.repeatable(signal, (session) => removeArticles(session, name, articles));
  return {
    accept,
    remove,
    async replace(name, article, message, signal) {
      // Where the old one cannot be removed, this fails before there are two.
      await lane.repeatable(signal, (session) => selectToRemove(session, name, [article]));
      await accept(name, [message], signal);
      await remove(name, [article], signal);
    },
    move: (name, articles, target, signal) =>
      lane.repeatable(signal, (session) => move(session, { name, articles, target }, context.notes)),
    placeOf: (name) => Promise.resolve(`imap ${accountName(options, IMAP_PORTS).toLowerCase()} ${name}`),
    createGroup: (name, signal) => lane.repeatable(signal, (session) => createFolder(session, name)),
    renameGroup: (name, target, signal) => lane.once(signal, (session) => renameFolder(session, name, target)),
    deleteGroup: (name, signal) => lane.repeatable(signal, (session) => deleteFolder(session, name)),
  };
}

async function removeArticles(session: Session, name: string, articles: ArticleRef[]): Promise<void> {
  const selection = await selectToRemove(session, name, articles);
  if (selection) await expunge(session, selection);
}

async function append(session: Session, name: string, messages: Incoming[], now: number): Promise<void> {
  const flagOf = flagsIn(session, await session.open(name, "write"));
  for (const { raw, marks } of messages) {
    const text = Buffer.from(asBuffer(raw).toString("latin1").replace(/\r?\n/g, "\r\n"), "latin1");
    const flags = marks.flatMap((mark) => flagOf(mark) ?? []).filter(({ length }) => length <= SAFE_KEYWORD_CHARS);
    // Other clients sort by the time of arrival, so old mail must not look as if it came today.
    const date = parseDate(header(parseHead(raw), "date")) ?? 0;
    const arrival = date > 0 && date < now ? new Date(date) : undefined;
    await session.run(`add a message to "${name}"`, (client) => client.append(name, text, flags, arrival), text.length);
  }
}
