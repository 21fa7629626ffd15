import { fromNumbers, fromSpans, type Range, type Span } from "../../formats/ranges.ts";
import { looseSubject } from "../../formats/subject.ts";
import { isUnread, marksOf, Shelf, type ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { glances, type Glance } from "../store/glances.ts";
import { inSlices } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import { shelvesOf } from "./selection.ts";

/** What the article to move to must be like. */
export interface Sought {
  unread: boolean;
  /** It has one of these, unless there are none. */
  labels: string[];
  sameSubject: boolean;
  hidden: boolean;
}

/** The nearest such article on that side, by number. */
export async function neighbour(
  store: Store,
  from: ArticleRow,
  side: "next" | "previous",
  { unread, labels, sameSubject, hidden }: Sought,
): Promise<ArticleRow | undefined> {
  const subject = looseSubject(from.subject);
  if (sameSubject && subject === null) return undefined;
  const fits = (article: Glance): boolean =>
    (!unread || isUnread(article)) &&
    (labels.length === 0 || labels.some((label) => marksOf(article).includes(`label:${label}`))) &&
    (!sameSubject || looseSubject(article.subject) === subject);
  const shelves = shelvesOf({ show: unread ? "unread" : "all", hidden });
  const way = { start: from.number, reversed: side === "previous" };
  for await (const slice of glances(store, { table: "articles", groupId: from.groupId, shelves }, way)) {
    const found = slice.find(fits);
    if (found) return articleById(store, found.id);
  }
  return undefined;
}

/** These articles, and all in the group that share a subject with one of them. Having none is not sharing one. */
export async function withSameSubjects(store: Store, groupId: number, members: Range): Promise<Range> {
  const subjects = new Set<string | null>();
  await inSlices(store, groupId, members, (_ledger, rows) => {
    for (const { subject } of rows) subjects.add(looseSubject(subject));
  });
  subjects.delete(null);
  if (subjects.size === 0) return members;
  const spans: Span[] = [...members];
  for await (const slice of glances(store, { table: "articles", groupId, shelves: Object.values(Shelf) })) {
    const sharing = slice.filter(({ subject }) => subjects.has(looseSubject(subject)));
    spans.push(...fromNumbers(sharing.map(({ number }) => number)));
  }
  return fromSpans(spans);
}
