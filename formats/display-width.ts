import { eastAsianWidth } from "get-east-asian-width";

const ASCII = /^[ -~]*$/;
const INVISIBLE = /^[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]$/u;
/** Emoji that are joined, toned or paired into a flag take two columns together. Marks stay with their letter. */
const CLUSTER =
  /(\p{RI}{2}|(?:\p{Emoji}\ufe0f\u20e3?|\p{EBase}\p{EMod}|\p{EPres})(?:[\u{e0020}-\u{e007f}]|\ufe0f|\u200d\p{ExtPict}\p{EMod}?)*)|.\p{M}*/gsu;

function clusterWidth([cluster, emoji]: RegExpExecArray): number {
  if (emoji) return 2;
  let width = 0;
  for (const character of cluster)
    if (!INVISIBLE.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  return width;
}

/** How many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  if (ASCII.test(text)) return text.length;
  let width = 0;
  for (const cluster of text.matchAll(CLUSTER)) width += clusterWidth(cluster);
  return width;
}

/** As much of the text's start as fits, in whole characters. */
export function truncate(text: string, columns: number): string {
  if (ASCII.test(text)) return text.slice(0, Math.max(columns, 0));
  let width = 0;
  for (const cluster of text.matchAll(CLUSTER)) {
    width += clusterWidth(cluster);
    if (width > columns) return text.slice(0, cluster.index);
  }
  return text;
}

export function pad(text: string, columns: number, align: "left" | "right"): string {
  const padding = " ".repeat(Math.max(columns - widthOf(text), 0));
  return align === "right" ? padding + text : text + padding;
}
