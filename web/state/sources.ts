import type { Overview, Results, Thread } from "../../client/client.ts";
import type { Place } from "./place.ts";
import { daemon } from "./session.ts";

export const PAGE = 100;

export interface Row {
  article: Overview;
  depth: number;
  /** It has the subject of the row above, in the same thread. */
  repeats?: boolean;
  snippet?: Results["articles"][number]["snippet"];
}

export type Tally = Pick<Results, "total" | "complete">;

/** The rows of the list that a place names. `counted` is told the total, if there is one. */
export async function* rowsAt(place: Place, counted: (tally: Tally) => void): AsyncGenerator<Row> {
  const { group, search, best, show = "unread", sort = "-date", flat } = place;
  if (search !== undefined) return yield* found(search, sort, counted);
  const query = { sort, limit: PAGE, show: show === "hidden" ? "all" : show, hidden: show === "hidden" };
  if (group !== undefined && flat === undefined) {
    for await (const thread of daemon().threads(group, { ...query, limit: PAGE / 2 })) yield* rowsOf(thread);
  } else if (group !== undefined || best !== undefined) {
    const articles = group === undefined ? daemon().scores.best({ limit: PAGE }) : daemon().articles(group, query);
    for await (const article of articles) yield { article, depth: 0 };
  }
}

async function* found(text: string, sort: string, counted: (tally: Tally) => void): AsyncGenerator<Row, void> {
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page: Results = await daemon().search(text, { sort, cursor, snippets: true, limit: PAGE / 2 });
    counted({ total: page.total, complete: page.complete });
    for (const { snippet, ...article } of page.articles) yield { article, snippet, depth: 0 };
    cursor = page.next;
  }
}

function rowsOf({ articles }: Thread): Row[] {
  const depths = new Map<number | null, number>();
  const bare = (article?: Overview): string | undefined => article?.subject.replace(/^(re: ?)+/i, "");
  return articles.map((article, index) => {
    const depth = index === 0 ? 0 : (depths.get(article.parent) ?? 0) + 1;
    depths.set(article.number, depth);
    return { article, depth, repeats: bare(article) === bare(articles[index - 1]) };
  });
}
