import type { MailboxObject } from "imapflow";
import { limits, printBytes } from "../../formats/limits.ts";
import { contains } from "../../formats/ranges.ts";
import type { ArticleRef, Fetched } from "../backend.ts";
import { SourceError } from "../source-error.ts";
import { enter, fetchPatiently, fetchRows, renumbered, type Wanted } from "./fetch.ts";
import type { Lane } from "./lane.ts";
import type { Session } from "./session.ts";
import { uidOf, uidsOf } from "./uids.ts";

const BYTES_AT_ONCE = 4 * 1024 * 1024;

const wantedSizes: Wanted<number> = { query: { size: true }, read: ({ size }) => size };
const wantedMessages: Wanted<Buffer> = {
  query: { size: true, source: { maxLength: limits.messageBytes + 1 } },
  // Some servers give an empty text for a message that another client has just expunged.
  read: ({ source, size }) => (source && (source.length > 0 || size === 0) ? source : undefined),
};

export async function fetchArticle(session: Session, name: string, article: ArticleRef): Promise<Uint8Array> {
  const [fetched] = await fetchMessages(session, name, [article]);
  if (fetched && "raw" in fetched) return fetched.raw;
  throw fetched?.error;
}

/** Asks for the sizes first, so that only a few megabytes are held at a time. */
export async function* fetchArticles(
  lane: Lane,
  name: string,
  articles: ArticleRef[],
  signal: AbortSignal,
): AsyncIterable<Fetched> {
  const loads = await lane.repeatable(signal, async (session) => {
    const folder = await folderOf(session, name, articles);
    const sizes = await fetchRows(session, folder, uidsOf(articles, folder), wantedSizes);
    return inLoads(articles, (article) => sizes.get(uidOf(article, folder) ?? 0) ?? 0);
  });
  for (const load of loads) yield* await lane.repeatable(signal, (session) => fetchMessages(session, name, load));
}

function inLoads(articles: ArticleRef[], sizeOf: (article: ArticleRef) => number): ArticleRef[][] {
  const loads: ArticleRef[][] = [];
  let bytes = Infinity;
  for (const article of articles) {
    bytes += sizeOf(article);
    if (bytes > BYTES_AT_ONCE) {
      loads.push([]);
      bytes = sizeOf(article);
    }
    loads.at(-1)?.push(article);
  }
  return loads;
}

async function folderOf(session: Session, name: string, articles: ArticleRef[]): Promise<MailboxObject> {
  const folder = await enter(session, name);
  return articles.every((article) => uidOf(article, folder)) ? folder : session.open(name, "read");
}

async function fetchMessages(session: Session, name: string, articles: ArticleRef[]): Promise<Fetched[]> {
  const folder = await folderOf(session, name, articles);
  const { items, withheld } = await fetchPatiently(session, folder, uidsOf(articles, folder), wantedMessages);
  return articles.map((article) => {
    const [{ key }, uid] = [article, uidOf(article, folder)];
    if (uid === undefined) return { key, error: renumbered(name) };
    const [raw, which] = [items.get(uid), `UID ${uid} in "${name}"`];
    if (raw && raw.length <= limits.messageBytes) return { key, raw };
    if (raw) return { key, error: new SourceError("broken", `${which} is over ${printBytes(limits.messageBytes)}.`) };
    if (!contains(withheld, uid))
      return { key, error: new SourceError("gone", `${which} is no longer on the server.`) };
    return { key, error: new SourceError("refused", `The server lists ${which} but withholds it. Try again later.`) };
  });
}
