import { searchableText } from "../../../formats/query/message-text.ts";
import type { Phrase } from "../../../formats/query/query.ts";
import { snippetOf, type Snippet } from "../../../formats/query/snippet.ts";

export function snippet(raw: Uint8Array, phrases: Phrase[]): Snippet {
  return snippetOf(searchableText(raw), phrases);
}
