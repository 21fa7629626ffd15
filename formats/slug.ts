import { fold } from "./fold.ts";

/** A short name, easy to type, made from a title. A number is added if `isTaken` says so. */
export function freeSlug(title: string, fallback: string, isTaken: (name: string) => boolean): string {
  const words = fold(title)
    .normalize()
    .replace(/['’]/g, "")
    .match(/[\p{L}\p{N}]+/gu) ?? [fallback];
  const slug = Array.from(words.join("-")).slice(0, 40).join("").replace(/-$/, "");
  let name = slug;
  for (let count = 2; isTaken(name); count++) name = `${slug}-${count}`;
  return name;
}
