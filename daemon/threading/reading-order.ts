interface Node {
  number: number;
  parent: number | null;
}

/** A thread's articles, each followed by its replies; siblings in number order. No recursion: threads get deep. */
export function inReadingOrder<Article extends Node>(articles: Article[]): Article[] {
  const replies = new Map<number | null, Article[]>();
  for (const article of articles.toSorted((a, b) => b.number - a.number)) {
    const siblings = replies.get(article.parent);
    if (siblings) siblings.push(article);
    else replies.set(article.parent, [article]);
  }
  const ordered: Article[] = [];
  const stack = replies.get(null) ?? [];
  for (let article = stack.pop(); article; article = stack.pop()) {
    ordered.push(article);
    for (const reply of replies.get(article.number) ?? []) stack.push(reply);
  }
  return ordered;
}
