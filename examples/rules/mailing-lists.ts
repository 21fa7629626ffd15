// Labels mail with the list that it came through (RFC 2919), and sinks automatic answers (RFC 3834).
import type { Article, Result } from "tidings/script";

export default function (article: Article): Result {
  if (/^auto-replied/i.test(article.header("Auto-Submitted"))) return { score: -200, add: ["read"] };
  const list = /<([\w-]{1,100})\.[^<>]*>/.exec(article.header("List-Id"))?.[1];
  return list ? { add: [`label:${list.toLowerCase()}`] } : undefined;
}
