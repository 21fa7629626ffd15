import type { ReadMessage } from "../backend.ts";
import { articleFinder } from "./listing.ts";

export function openReader(maildir: string): ReadMessage {
  const withArticle = articleFinder(maildir);
  return (article) => withArticle(article, (_, message) => message);
}
