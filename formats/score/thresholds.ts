import type { ScoreFile } from "./rules.ts";
import type { Verdict } from "./scorer-types.ts";

export interface Thresholds {
  markBelow: number;
  hideBelow: number;
  hideThreadBelow: number;
  orphan: Verdict["orphan"];
}

/** A later file overrides an earlier one. Within a file, `mark` and `expunge` override `mark-and-expunge`. */
export function thresholdsOf(files: readonly ScoreFile[]): Thresholds {
  const result: Thresholds = { markBelow: 0, hideBelow: -Infinity, hideThreadBelow: -Infinity, orphan: null };
  for (const { name, thresholds } of files) {
    const { mark, expunge, orphan, "mark-and-expunge": both, "thread-mark-and-expunge": thread } = thresholds;
    result.markBelow = (mark ?? both)?.value ?? result.markBelow;
    result.hideBelow = (expunge ?? both)?.value ?? result.hideBelow;
    result.hideThreadBelow = thread?.value ?? result.hideThreadBelow;
    if (orphan) result.orphan = orphan.value === 0 ? null : { file: name, line: orphan.line, score: orphan.value };
  }
  return result;
}
