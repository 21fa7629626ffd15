// Raises answers to what you wrote, and labels the direct ones. Put your own addresses and domain here.
import type { Article, Result } from "tidings/script";

const MY_ADDRESSES = ["me@example.org"];
/** How the Message-IDs of your articles end. */
const MY_ID_ENDING = "@laptop.example.org>";

export default function (article: Article): Result {
  if (isMine(article.from.address)) return undefined;
  if (article.parent && isMine(article.parent.from.address)) return { score: 500, add: ["label:reply-to-me"] };
  return article.references.some((id) => id.endsWith(MY_ID_ENDING)) ? 100 : undefined;
}

function isMine(address: string): boolean {
  return MY_ADDRESSES.includes(address.toLowerCase());
}
