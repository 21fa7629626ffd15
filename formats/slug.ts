import { fold } from "./fold.ts";

/** A short name, easy to type, made from a title. A number is added if `isTaken` says so. */
export function freeSlug(title: string, fallback: string, isTaken: (name: string) => boolean): string {
  const words = fold(title)
    .normalize()
    .replace(/['’]/g, "")
    .match(/[\p{L}\p{N}]+/gu) ?? [fallback];
  const slug = Array.from(words.join("-")).slice(0, 40).join("").replace(/-$/, "");
  if (!isTaken(slug)) return slug;
  // By doubling and halving, since an import may bring thousands under one title.
  let [taken, free] = [1, 2];
  while (isTaken(`${slug}-${free}`)) [taken, free] = [free, 2 * free];
  while (free - taken > 1) {
    const middle = (taken + free) >> 1;
    if (isTaken(`${slug}-${middle}`)) taken = middle;
    else free = middle;
  }
  return `${slug}-${free}`;
}
