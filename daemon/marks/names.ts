import { limits } from "../../formats/limits.ts";

/** Gnus's marks, then those that only Rmail has. */
// oxfmt-ignore
export const MARKS: readonly string[] = [
  "read", "tick", "dormant", "expire", "reply", "forward", "save", "cache", "download",
  "killed", "bookmark", "unsend", "seen", "recent", "spam", "process",
  "deleted", "edited", "resent", "retried",
];

/** Marks that keep an article in its group after the source has expired it. */
export const KEEPING_MARKS: readonly string[] = ["tick", "dormant", "cache"];

export function isMark(name: string): boolean {
  return MARKS.includes(name) || (/^label:[^\p{Cc}\p{Cs}]+$/u.test(name) && name.length <= limits.nameChars);
}
