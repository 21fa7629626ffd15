import type { Passage } from "./contents.ts";
import { stripTags } from "./html-strip.ts";

export interface Rendering {
  /** Line ends are "\n". */
  text: string;
  /** Sanitised. Null when the message has no HTML, or too much. */
  html: string | null;
  /** How many remote images were left out of `html`. */
  blockedImages: number;
}

export function renderPlain(passages: Passage[]): Rendering {
  return { text: joinTexts(passages, ({ source }) => stripTags(source)), html: null, blockedImages: 0 };
}

export function joinTexts(passages: Passage[], textOfPage: (page: Passage) => string): string {
  return passages
    .map((passage) => (passage.kind === "html" ? textOfPage(passage).replace(/\r\n?/g, "\n") : passage.source))
    .map((text, index) => (index === passages.length - 1 || text.endsWith("\n") ? text : `${text}\n`))
    .join("\n");
}
