import type { Arrival, Library } from "../backend.ts";

/** About how many articles are held at once, over all parts. */
const WINDOW = 400;

export interface Merged extends Arrival {
  part: string;
}

/** The articles of several groups from after the given arrivals: oldest first, yet each group's in their own order. */
export function* mergeByDate(library: Library, after: ReadonlyMap<string, number>): Generator<Merged> {
  const pageSize = Math.ceil(WINDOW / after.size);
  const page = (part: string, arrival: number): Merged[] =>
    library
      .arrivals(part, arrival, pageSize)
      .map((article) => ({ ...article, part }))
      .reverse();
  const nextDate = (queue: Merged[]): number => queue.at(-1)?.overview.date ?? 0;

  // Both the queues and the articles in them have the earliest last.
  const queues = Array.from(after, ([part, arrival]) => page(part, arrival)).filter((queue) => queue.length > 0);
  queues.reverse().sort((a, b) => nextDate(b) - nextDate(a));
  for (let queue = queues.pop(); queue; queue = queues.pop()) {
    const article = queue.pop();
    if (!article) continue;
    yield article;
    const rest = queue.length > 0 ? queue : page(article.part, article.arrival);
    if (rest.length > 0) queues.splice(queues.findLastIndex((other) => nextDate(other) >= nextDate(rest)) + 1, 0, rest);
  }
}
