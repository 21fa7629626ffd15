export type TextField = "from" | "to" | "subject" | "body";
export type Comparison = "<" | "<=" | "=" | ">=" | ">";

/** Words that follow one another. Without any, it matches nothing. */
export interface Phrase {
  kind: "phrase";
  /** Null for any. */
  field: TextField | null;
  words: string[];
  /** The last word may go on. */
  prefix: boolean;
}

export type Term =
  | Phrase
  | { kind: "id"; messageId: string }
  | { kind: "group"; pattern: string }
  | { kind: "mark"; mark: string }
  | { kind: "date" | "score"; comparison: Comparison; value: number };

export type Query = Term | { kind: "and" | "or"; parts: Query[] } | { kind: "not"; part: Query };

/** The phrases that count in an article's favour, for ranking and for snippets. */
export function wantedPhrases(query: Query, wanted = true): Phrase[] {
  if ("parts" in query) return query.parts.flatMap((part) => wantedPhrases(part, wanted));
  if (query.kind === "not") return wantedPhrases(query.part, !wanted);
  return query.kind === "phrase" && wanted && query.words.length > 0 ? [query] : [];
}

/** Whether a change of marks or scores can change what matches. */
export function readsState(query: Query): boolean {
  if ("parts" in query) return query.parts.some(readsState);
  return query.kind === "not" ? readsState(query.part) : query.kind === "mark" || query.kind === "score";
}
