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

/** Shown, with `read`, on an article that is scored below the `mark` threshold. */
export const LOW_SCORE = "low-score";

// What scoring must remember of an article is kept as private marks, which clients never see. That way it follows
// the article as marks do: through undo, renumbering and newsrc.json.

/** The user removed `read` from a low-scored article. */
export const SPARED = "~spared";
const HAND_SCORE = "~score:";

export const isPrivateMark = (name: string): boolean => name.startsWith("~");

/** Records that a script has given this mark once. */
export const givenMark = (mark: string): string => `~given:${mark}`;

export const handScoreMark = (score: number): string => HAND_SCORE + score;

export function handScoreOf(marks: string[]): number | null {
  const mark = marks.find((name) => name.startsWith(HAND_SCORE));
  return mark === undefined ? null : Number(mark.slice(HAND_SCORE.length));
}
