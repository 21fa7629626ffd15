export { isMark, LOW_SCORE, MARKS } from "../../formats/marks.ts";

/** Marks that keep an article in its group after the source has expired it. */
export const KEEPING_MARKS: readonly string[] = ["tick", "dormant", "cache"];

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
