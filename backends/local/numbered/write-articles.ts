import { readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parseOverview } from "../../../formats/overview.ts";
import type { ArticleRef } from "../../backend.ts";
import { contentHash } from "../content-hash.ts";
import { isMissing } from "../file-error.ts";
import { checkInside } from "../folders/bounds.ts";
import { flushFolder, publish, removeAbandonedDrafts, withDrafts } from "../folders/durable.ts";
import { goneError } from "../folders/fetch-many.ts";
import { storable } from "../folders/message-file.ts";
import { keyOf, messageIdentity, numberInKey, readArticleFile } from "./article-files.ts";
import { highestNumber, reserveNumbers, updateIndexes, type GroupPlace } from "./group-place.ts";

/** Gives the highest number used. */
export async function acceptArticles(place: GroupPlace, messages: readonly Uint8Array[]): Promise<number> {
  const { root, folder } = place;
  checkInside(root, folder);
  removeAbandonedDrafts(folder, readdirSync(folder));
  const numbers = await withDrafts(folder, messages.map(storable), (drafts) => {
    let number = highestNumber(place);
    reserveNumbers(place, number + drafts.length);
    return drafts.map((draft) => {
      do number++;
      while (!publish(draft, join(folder, String(number))));
      return number;
    });
  });
  flushFolder(folder);
  updateIndexes(place, numbers);
  return numbers.at(-1) ?? place.high;
}

export async function replaceArticle(place: GroupPlace, article: ArticleRef, raw: Uint8Array): Promise<void> {
  const { root, folder } = place;
  checkInside(root, folder);
  const number = numberInKey(article.key);
  const file = fileHolding(folder, article);
  const content = file?.endsWith(".gz") ? gzipSync(storable(raw)) : storable(raw);
  await withDrafts(folder, [content], ([draft]) => {
    if (!draft || !file || fileHolding(folder, article) !== file) throw goneError(join(folder, String(number)));
    renameSync(draft, file);
  });
  flushFolder(folder);
  updateIndexes(place, [number]);
}

export function removeArticles(place: GroupPlace, articles: readonly ArticleRef[]): void {
  const { root, folder } = place;
  checkInside(root, folder);
  reserveNumbers(place, highestNumber(place));
  for (const article of articles) {
    // An article can be there both plain and compressed.
    for (let file = fileHolding(folder, article); file; file = fileHolding(folder, article))
      rmSync(file, { force: true });
  }
  flushFolder(folder);
  updateIndexes(place);
}

/** The content must match too, since after a renumbering the file may hold another message with the same Message-ID. */
function fileHolding(folder: string, { key, locator }: ArticleRef): string | undefined {
  const number = numberInKey(key);
  try {
    const { message, file } = readArticleFile(folder, number);
    const hasKey = keyOf(number, messageIdentity(parseOverview(message))) === key;
    return hasKey && contentHash(message).startsWith(locator ?? "") ? file : undefined;
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}
