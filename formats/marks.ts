import { limits } from "./limits.ts";

/** Gnus's marks, then those that only Rmail has. */
// oxfmt-ignore
export const MARKS: readonly string[] = [
  "read", "tick", "dormant", "expire", "reply", "forward", "save", "cache", "download",
  "killed", "bookmark", "unsend", "seen", "recent", "spam", "process",
  "deleted", "edited", "resent", "retried",
];

export function isMark(name: string): boolean {
  return MARKS.includes(name) || (/^label:[^\p{Cc}\p{Cs}]+$/u.test(name) && name.length <= limits.nameChars);
}

/** Shown, with `read`, on an article that is scored below the `mark` threshold. */
export const LOW_SCORE = "low-score";
