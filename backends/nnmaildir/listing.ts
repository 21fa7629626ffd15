import { statSync } from "node:fs";
import { join } from "node:path";
import type { ArticleRef } from "../backend.ts";
import { contentHash } from "../local/content-hash.ts";
import { isMissing } from "../local/file-error.ts";
import { entriesOf, isFolder } from "../local/folders/entries.ts";
import { readMessageFile } from "../local/folders/message-file.ts";
import { stampOf } from "../local/stamps.ts";
import { keyOf, stemInKey, stemOf } from "./file-names.ts";
import { MESSAGE_FOLDERS } from "./survey.ts";

/** How often a step is tried while other programs rename the files. */
const TRIES = 5;

export interface Listing {
  files: string[];
  /** Nothing was renamed meanwhile, so no message can have been missed. */
  steady: boolean;
}

export function listMessages(maildir: string): Listing {
  const folders = MESSAGE_FOLDERS.filter((name) => statSync(join(maildir, name), { throwIfNoEntry: false }));
  const stamp = (): string => folders.map((name) => stampOf(statSync(join(maildir, name)))).join();
  for (let tries = 1; ; tries++) {
    const before = stamp();
    // With neither folder there, reading them fails as it should.
    const files = (folders.length > 0 ? folders : MESSAGE_FOLDERS).flatMap((name) => filesIn(maildir, name));
    const steady = before === stamp();
    if (steady || tries === TRIES) return { files, steady };
  }
}

function filesIn(maildir: string, folder: string): string[] {
  const files: string[] = [];
  for (const entry of entriesOf(join(maildir, folder))) {
    const file = `${folder}/${entry.name}`;
    const isFile = entry.isFile() || (entry.isSymbolicLink() && !isFolder(join(maildir, file)));
    if (isFile && !entry.name.startsWith(".")) files.push(file);
  }
  return files;
}

export function byStem(files: Iterable<string>): Map<string, string[]> {
  const stems = new Map<string, string[]>();
  for (const file of files) stems.set(stemOf(file), [...(stems.get(stemOf(file)) ?? []), file]);
  return stems;
}

/** Calls `use` on the file that holds an article. Null when there is none. */
export type WithArticle = <Result>(
  article: ArticleRef,
  use: (file: string, message: Buffer) => Result,
) => Result | null;

/** Finds articles though other programs rename them, even while `use` runs. It lists the maildir only if it must. */
export function articleFinder(maildir: string): WithArticle {
  let listing: { stems: Map<string, string[]>; steady: boolean } | undefined;
  const list = () => {
    const { files, steady } = listMessages(maildir);
    return { stems: byStem(files), steady };
  };
  return ({ key, locator }, use) => {
    let candidates = locator !== null && /^(new|cur)\/[^/]+$/.test(locator) ? [locator] : [];
    for (let tries = 0; tries <= TRIES; tries++) {
      let isOutdated = listing?.steady === false;
      for (const file of candidates) {
        try {
          const { message } = readMessageFile(join(maildir, file));
          if (keyOf(file, contentHash(message)) === key) return use(file, message);
        } catch (error) {
          if (!isMissing(error)) throw error;
          isOutdated = true;
        }
      }
      if (tries > 0 && !isOutdated) return null;
      listing = listing && tries === 0 ? listing : list();
      candidates = listing.stems.get(stemInKey(key)) ?? [];
    }
    if (candidates.length === 0) return null;
    throw new Error(`${join(maildir, candidates.join())} keeps being renamed, or is a link that leads nowhere`);
  };
}
