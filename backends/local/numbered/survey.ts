import { join } from "node:path";
import { entriesOf, isFolder } from "../folders/entries.ts";
import { numberOf } from "./article-files.ts";

export interface Survey {
  folders: string[];
  /** Symbolic links to folders. */
  links: string[];
  articles: number;
  /** It has articles or an overview file, or is empty. A folder of other things is no group. */
  isGroup: boolean;
}

export function surveyFolder(folder: string): Survey {
  const [folders, links]: [string[], string[]] = [[], []];
  let [articles, visible, hasOverview] = [0, 0, false];
  for (const entry of entriesOf(folder)) {
    hasOverview ||= entry.name === ".overview";
    if (entry.name.startsWith(".")) continue;
    visible++;
    if (entry.isDirectory()) folders.push(entry.name);
    else if (entry.isSymbolicLink() && isFolder(join(folder, entry.name))) links.push(entry.name);
    else if (numberOf(entry.name) !== undefined) articles++;
  }
  const isGroup = articles > 0 || hasOverview || visible === 0;
  return { folders: folders.sort(), links: links.sort(), articles, isGroup };
}
