import { parseOverview } from "../../../formats/overview.ts";
import { parseScoreFile } from "../../../formats/score/parse.ts";
import { compileScorer } from "../../../formats/score/scorer.ts";

export const NOW = Date.UTC(2024, 2, 14, 9);

/** A score directory that holds `{ name: text }`. */
export function library(texts) {
  return {
    names: Object.keys(texts),
    resolve: (written) => written,
    load: (name) => (Object.hasOwn(texts, name) ? parseScoreFile(name, texts[name]) : undefined),
  };
}

export function scorerOf(text, options = {}) {
  return compileScorer([parseScoreFile("all.SCORE", text)], { overviewHasExtras: true, now: NOW, ...options });
}

/** The messages as one group, numbered from 1, each under its nearest ancestor. */
export function candidates(scorer, messages) {
  const overviews = messages.map((message) => parseOverview(Buffer.from(message)));
  const numbers = new Map(overviews.map((overview, index) => [overview.messageId, index + 1]));
  return overviews.map((overview, index) => ({
    number: index + 1,
    parent: numbers.get(overview.references.findLast((id) => numbers.has(id))) ?? null,
    thread: 1,
    overview,
    evidence: scorer.examine(Buffer.from(messages[index])),
    bonus: 0,
    fixed: null,
  }));
}
