import type { Listed } from "../client/client.ts";
import { clip, table } from "./table.ts";

const DEEPEST_INDENT = 12;
/** Gnus's letters, in the order in which one hides another. */
const LETTERS = { deleted: "D", tick: "!", dormant: "?", expire: "E", "low-score": "Y", read: "R" };

export interface Line {
  article: Listed;
  depth?: number;
  /** To show in place of the score. */
  note?: string;
}

/** A line for each article. Scores get a column only if there are any. */
export function summaryLines(lines: Line[], { withGroups = false } = {}): string[] {
  const scored = lines.some(({ article, note }) => note || article.score !== 0 || article.provisional);
  const rows = lines.map(({ article, depth = 0, note }) => {
    const { group, number, marks, score, provisional, date, from, subject } = article;
    return [
      ...(withGroups ? [group] : []),
      number,
      Object.entries(LETTERS).find(([mark]) => marks.includes(mark))?.[1] ?? " ",
      ...(scored ? [note ?? `${provisional ? "~" : ""}${score || ""}`] : []),
      date === null ? "" : new Date(date).toLocaleDateString("sv"),
      clip(from.name || from.address, 22),
      "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + (subject || "(none)"),
    ];
  });
  return table(`${withGroups ? "l" : ""}rl${scored ? "r" : ""}lll`, rows);
}
