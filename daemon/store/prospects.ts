import type { Span } from "../../formats/ranges.ts";
import type { Prospect } from "../agent/policy.ts";
import type { Store } from "./store.ts";

/** Articles in a span, highest number first, each with the kind of its stored body if it has one. */
export function prospectsIn(
  store: Store,
  groupId: number,
  [low, high]: Span,
  limit: number,
): (Prospect & { kind: string | null })[] {
  return store.all(
    `SELECT articles.id, number, marks, lines, score, low, hidden, provisional, kind
     FROM articles INDEXED BY articlesNumbered LEFT JOIN holdings ON articleId = articles.id
     WHERE groupId = ? AND number BETWEEN ? AND ? ORDER BY number DESC LIMIT ?`,
    groupId,
    low,
    high,
    limit,
  );
}
