import { readdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { FormatError } from "../../formats/errors.ts";
import type { ArticleRef, Incoming, Marked, MarkOrder } from "../backend.ts";
import { checkInside } from "../local/folders/bounds.ts";
import { flushFolder, makeFolder, publish, removeAbandonedDrafts, renameIfFree } from "../local/folders/durable.ts";
import { withDrafts } from "../local/folders/durable.ts";
import { isFolder } from "../local/folders/entries.ts";
import { goneError } from "../local/folders/fetch-many.ts";
import { storable } from "../local/folders/message-file.ts";
import { changeFlags, flagsOf, freshFile, marksOf, stemInKey, withMarks } from "./file-names.ts";
import { articleFinder, byStem, listMessages } from "./listing.ts";
import { MESSAGE_FOLDERS, OWN_FOLDERS } from "./survey.ts";

/** Makes sure that a maildir has its three folders, and that none leads out of the store. */
export function prepareMaildir(root: string, maildir: string): void {
  checkInside(root, maildir);
  for (const folder of OWN_FOLDERS.map((name) => join(maildir, name))) {
    if (!isFolder(folder)) makeFolder(folder);
    checkInside(root, folder);
  }
}

export function flushMaildir(maildir: string): void {
  // `cur` comes first: a message must be safe there before it is gone from `new`.
  for (const name of MESSAGE_FOLDERS.toReversed()) if (isFolder(join(maildir, name))) flushFolder(join(maildir, name));
}

/** Each message gets `flags`, and those that stand for its marks. */
export async function acceptArticles(root: string, maildir: string, messages: Incoming[], flags = ""): Promise<void> {
  prepareMaildir(root, maildir);
  const tmp = join(maildir, "tmp");
  removeAbandonedDrafts(tmp, readdirSync(tmp));
  const contents = messages.map(({ raw }) => storable(raw));
  await withDrafts(tmp, contents, (drafts) => {
    for (const [index, draft] of drafts.entries()) {
      const itsFlags = changeFlags(flags, messages[index]?.marks ?? [], []);
      while (!publish(draft, join(maildir, freshFile(itsFlags))));
    }
  });
  flushMaildir(maildir);
}

/** The new message gets a new name, since other programs take a maildir's files to be unchanging. */
export async function replaceArticle(root: string, maildir: string, old: ArticleRef, message: Incoming): Promise<void> {
  const file = articleFinder(maildir)(old, (found) => found);
  if (file === null) throw goneError(join(maildir, old.locator ?? old.key));
  await acceptArticles(root, maildir, [message], flagsOf(file));
  removeArticles(root, maildir, [old]);
}

export function removeArticles(root: string, maildir: string, articles: ArticleRef[]): void {
  prepareMaildir(root, maildir);
  const withArticle = articleFinder(maildir);
  // A move that another program left half done has one article in two files.
  const stems = byStem(listMessages(maildir).files);
  for (const article of articles) {
    for (const locator of stems.get(stemInKey(article.key)) ?? [article.locator]) {
      withArticle({ ...article, locator }, (file) => unlinkSync(join(maildir, file)));
    }
  }
  flushMaildir(maildir);
}

export function setFlags(maildir: string, orders: MarkOrder[]): Marked[] {
  const withArticle = articleFinder(maildir);
  const marked = orders.flatMap(({ article, add, remove }) => {
    try {
      const locator = withArticle(article, (file) => rename(maildir, file, withMarks(file, add, remove)));
      return locator === null ? [] : [{ key: article.key, marks: marksOf(locator), locator }];
    } catch (error) {
      // A damaged file must not hold up the marks of the others. The group's sync reports it.
      if (error instanceof FormatError) return [];
      throw error;
    }
  });
  flushMaildir(maildir);
  return marked;
}

/** Gives the name that the file has afterwards. */
function rename(maildir: string, from: string, to: string): string {
  if (from === to) return from;
  if (!isFolder(join(maildir, "cur"))) makeFolder(join(maildir, "cur"));
  return renameIfFree(join(maildir, from), join(maildir, to)) ? to : from;
}
