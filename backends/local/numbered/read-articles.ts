import { join } from "node:path";
import { parseOverview } from "../../../formats/overview.ts";
import type { ArticleRef, SourceArticle } from "../../backend.ts";
import { BATCH } from "../batch-size.ts";
import { contentHash } from "../content-hash.ts";
import { isMissing, reasonOf } from "../file-error.ts";
import { readSome, type Attempt } from "../folders/fetch-many.ts";
import { fileStamp, newSpace } from "../folders/message-file.ts";
import { restOfTick } from "../stamps.ts";
import { keyOf, messageIdentity, readArticleFile } from "./article-files.ts";
import { printEntry, type Entry } from "./journal.ts";
import { openReader } from "./message-reader.ts";

export interface Reading {
  /** How many of the numbers were dealt with. */
  taken: number;
  articles: SourceArticle[];
  failures: { number: number; problem: string }[];
  /** What the journal is to say of the articles. */
  lines: string;
}

const space = newSpace();

/** Reads as many articles as make a batch. */
export function readArticles(folder: string, numbers: readonly number[]): Reading {
  const reading: Reading = { taken: 0, articles: [], failures: [], lines: "" };
  let bytes = 0;
  for (const number of numbers) {
    if (bytes > BATCH.bytes) break;
    reading.taken++;
    try {
      const { article, entry } = describeArticle(folder, number);
      reading.articles.push(article);
      reading.lines += printEntry(number, entry);
      bytes += article.overview.bytes;
    } catch (error) {
      const reason = isMissing(error) ? "it has just been removed, or is a link that leads nowhere" : reasonOf(error);
      reading.failures.push({ number, problem: `Cannot read the article ${join(folder, String(number))}: ${reason}` });
    }
  }
  return reading;
}

export function describeArticle(folder: string, number: number): { article: SourceArticle; entry: Entry } {
  const { message, stats } = readArticleFile(folder, number, space);
  const overview = parseOverview(message);
  const [identity, hash] = [messageIdentity(overview), contentHash(message)];
  const content = hash.slice(0, 12);
  const article: SourceArticle = { key: keyOf(number, identity), number, locator: content, overview, digest: hash };
  if (/:\d+\s+\S+:\d/.test(overview.extra.xref ?? "")) article.crosspost = hash;
  const stamp = restOfTick(stats) > 0 ? "" : fileStamp(stats);
  return { article, entry: { identity, content, stamp } };
}

export function readMessages(folder: string, articles: readonly ArticleRef[]): Attempt[] {
  return readSome(articles, openReader(folder));
}
