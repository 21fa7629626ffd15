import { header, parseHead, type Head } from "../../formats/head.ts";
import { parseXref } from "../../formats/nov.ts";
import { overviewOf } from "../../formats/overview.ts";
import type { ArticleRef, Context, Fetched, Found } from "../backend.ts";
import { fetchedOrFailed } from "../fetched.ts";
import { SourceError } from "../source-error.ts";
import { articleOf, parseKey } from "./cursor.ts";
import { askInGroup, waterMarksOf, type Group } from "./group.ts";
import { anchorsHold, notedNumbering, noteMismatch } from "./numbering.ts";
import { fetchOverviews } from "./overviews.ts";
import type { Session } from "./session.ts";
import { bytesOf, isAbsent, type Reply } from "./wire.ts";

/** What can stand in a command (RFC 3977, sections 3.1 and 3.6). */
const MESSAGE_ID = /^<[^\0- <>]{1,490}>$/;
const PIPELINED = 100;
/** Bounds the memory of one pipeline. A longer article is cut there, and fetched again alone. */
const PIPELINED_BYTES = 512 * 1024;
const OVERVIEW_HEADERS = ["from", "date", "subject"];

/** By number, which shows up a renumbering, and failing that by Message-ID. */
export function fetchArticle(group: Group, { key, messageId }: ArticleRef, { notes }: Context): Promise<Uint8Array> {
  const place = parseKey(key);
  return group.read(async (session) => {
    const numbered = place && (await byNumber(session, group.name, place.number));
    if (numbered && answersTo(parseHead(numbered), messageId)) return numbered;
    if (numbered) noteMismatch(notes, group.name, place.epoch);
    const identified = await byMessageId(session, messageId);
    if (identified) return identified;
    const message = `${session.address} no longer has ${messageId} in ${group.name}: it expired or was cancelled.`;
    throw new SourceError("gone", message);
  });
}

export async function findArticle(group: Group, messageId: string, context: Context): Promise<Found | null> {
  const raw = await group.read((session) => byMessageId(session, messageId));
  if (!raw) return null;
  const number = parseXref(header(parseHead(raw), "xref")).get(group.name);
  const place = number ? await confirmPlace(group, number, messageId, context) : undefined;
  return place ? { raw, place } : { raw };
}

/** An Xref may be stale or another server's, and a key is right only while the group keeps its numbering. */
async function confirmPlace(
  group: Group,
  number: number,
  messageId: string,
  { notes }: Context,
): Promise<Found["place"]> {
  const { epoch, anchors } = notedNumbering(notes, group.name);
  if (anchors.length > 0 && !(await anchorsHold(group, await waterMarksOf(group), anchors))) return undefined;
  const [entry] = (await fetchOverviews(group, [number, number])).entries;
  if (entry?.overview.messageId !== messageId) return undefined;
  const { key, crosspost } = articleOf(epoch, entry);
  return { key, number, crosspost };
}

async function byNumber(session: Session, name: string, number: number): Promise<Buffer | undefined> {
  try {
    const [reply] = (await askInGroup(session, name, [`ARTICLE ${number}`])).replies;
    return reply && messageIn(session, reply, `${number} in ${name}`);
  } catch (error) {
    // The article may outlive its group in another one.
    if (error instanceof SourceError && error.fault === "gone") return undefined;
    throw error;
  }
}

async function byMessageId(session: Session, messageId: string): Promise<Buffer | undefined> {
  if (!MESSAGE_ID.test(messageId)) return undefined;
  const reply = await session.ask(`ARTICLE ${messageId}`);
  // INN calls an id that it would never have accepted a syntax error.
  const raw = reply.code === 501 ? undefined : messageIn(session, reply, messageId);
  return raw && answersTo(parseHead(raw), messageId) ? raw : undefined;
}

function messageIn(session: Session, reply: Reply, which: string): Buffer | undefined {
  if (isAbsent(reply)) return undefined;
  if (reply.code !== 220) throw session.refusal(`article ${which}`, reply);
  if (reply.cut) throw session.tooLong(`ARTICLE ${which}`);
  return bytesOf(reply);
}

/** An overview line without a Message-ID was given one made from the few headers that it had. */
function answersTo(head: Head, messageId: string): boolean {
  const only = (names: string[]): Head => new Map(names.map((name) => [name, [header(head, name)]]));
  return [head, only(OVERVIEW_HEADERS), only([...OVERVIEW_HEADERS, "to"])].some(
    (headers) => overviewOf(headers, { lines: 0, bytes: 0, chars: 0 }).messageId === messageId,
  );
}

/** Pipelined by number. Whatever that does not bring is asked for alone, which tells why. */
export async function* fetchArticles(group: Group, wanted: ArticleRef[], context: Context): AsyncGenerator<Fetched> {
  for (let start = 0; start < wanted.length; start += PIPELINED) {
    const some = wanted.slice(start, start + PIPELINED);
    const commands = some.map(({ key }) => `ARTICLE ${parseKey(key)?.number ?? 0}`);
    const { replies } = await group.read((session) => askInGroup(session, group.name, commands, PIPELINED_BYTES));
    for (const [index, article] of some.entries()) {
      const reply = replies[index];
      const raw = reply?.code === 220 && !reply.cut ? bytesOf(reply) : undefined;
      if (raw && answersTo(parseHead(raw), article.messageId)) yield { key: article.key, raw };
      else yield await fetchedOrFailed(article, () => fetchArticle(group, article, context));
    }
  }
}
