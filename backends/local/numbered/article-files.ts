import { hash } from "node:crypto";
import { existsSync } from "node:fs";
import { codeOf, FormatError } from "../../../formats/errors.ts";
import type { Overview } from "../../../formats/overview.ts";
import { readMessageFile, type MessageFile } from "../folders/message-file.ts";

/** The endings that Emacs can give to a compressed article, the most wanted first. */
const ENDINGS = ["", ".gz", ".bz2", ".xz", ".zst", ".lz", ".lzma", ".Z"];
const ARTICLE_NAME = new RegExp(`^[1-9]\\d{0,14}(?:${ENDINGS.join("|").replaceAll(".", "\\.")})$`);

/** The number of the article that a file of this name holds. */
export function numberOf(name: string): number | undefined {
  return ARTICLE_NAME.test(name) ? Number.parseInt(name, 10) : undefined;
}

/** Calls `use` on each name that an article's file can have, until one exists. */
export function withArticleFile<Result>(
  folder: string,
  number: number,
  use: (file: string, ending: string) => Result,
): Result {
  let missing: unknown;
  for (const ending of ENDINGS) {
    try {
      return use(`${folder}/${number}${ending}`, ending);
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      missing ??= error;
    }
  }
  throw missing;
}

export function readArticleFile(folder: string, number: number, space?: Buffer): MessageFile {
  return withArticleFile(folder, number, (file, ending) => {
    if (ending === "" || ending === ".gz" || !existsSync(file)) return readMessageFile(file, space);
    throw new FormatError(`${ending} files are not supported (unpack it, or compress it with gzip)`);
  });
}

/** Tells a message from another that later has its number, but stays the same when its text or subject is edited. */
export function messageIdentity({ messageId, date }: Overview): string {
  return hash("sha256", `${messageId}\n${date}`).slice(0, 12);
}

export function keyOf(number: number, identity: string): string {
  return `${number}:${identity}`;
}

export function numberInKey(key: string): number {
  return Number.parseInt(key, 10);
}
