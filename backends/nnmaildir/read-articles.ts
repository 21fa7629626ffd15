import { lstatSync } from "node:fs";
import { join } from "node:path";
import { parseOverview } from "../../formats/overview.ts";
import type { ArticleRef, SourceArticle } from "../backend.ts";
import { BATCH } from "../local/batch-size.ts";
import { contentHash } from "../local/content-hash.ts";
import { isMissing, reasonOf } from "../local/file-error.ts";
import { readSome, type Attempt } from "../local/folders/fetch-many.ts";
import { readMessageFile } from "../local/folders/message-file.ts";
import { keyOf, marksOf } from "./file-names.ts";
import { entryOf, printLine } from "./journal.ts";
import { openReader } from "./message-reader.ts";

export interface Reading {
  /** How many of the files were dealt with. */
  taken: number;
  articles: SourceArticle[];
  problems: string[];
  /** What the journal is to say of the articles. */
  lines: string;
  /** No file had been renamed since it was listed. */
  steady: boolean;
}

/** Reads as many articles as make a batch. */
export function readArticles(maildir: string, files: readonly string[]): Reading {
  const reading: Reading = { taken: 0, articles: [], problems: [], lines: "", steady: true };
  let bytes = 0;
  for (const file of files) {
    if (bytes > BATCH.bytes) break;
    reading.taken++;
    const path = join(maildir, file);
    try {
      const { message, stats } = readMessageFile(path);
      const digest = contentHash(message);
      const key = keyOf(file, digest);
      reading.articles.push({ key, locator: file, overview: parseOverview(message), digest, marks: marksOf(file) });
      reading.lines += printLine(file, entryOf(key, stats));
      bytes += message.length;
    } catch (error) {
      if (isMissing(error) && !lstatSync(path, { throwIfNoEntry: false })) reading.steady = false;
      else reading.problems.push(`Cannot read the article ${path}: ${reasonOf(error)}`);
    }
  }
  return reading;
}

export function readMessages(maildir: string, articles: readonly ArticleRef[]): Attempt[] {
  return readSome(articles, openReader(maildir));
}
