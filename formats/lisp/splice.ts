import type { Form } from "./datum.ts";

export type List = Form & { type: "list" };

/** One change to a text, given in the offsets that it had before any change. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** Further in than this, as in a file written on one line, new items are not aligned with old ones. */
const WIDEST_INDENT = 40;

export function applySplices(text: string, splices: readonly Splice[]): string {
  const parts: string[] = [];
  let at = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    parts.push(text.slice(at, splice.start), splice.text);
    at = Math.max(at, splice.end);
  }
  return parts.join("") + text.slice(at);
}

/** Replaces items by position, adding those that are missing. An undefined one is left alone. */
export function setItems(list: List, printed: readonly (string | undefined)[]): Splice[] {
  const splices = list.items.flatMap(({ start, end }, index) => {
    const text = printed[index];
    // Lists and strings may touch their neighbours, but the numbers that replace them may not.
    const before = list.items[index - 1]?.end === start ? " " : "";
    const after = list.items[index + 1]?.start === end ? " " : "";
    return text === undefined ? [] : [{ start, end, text: before + text + after }];
  });
  const missing = printed.slice(
    list.items.length,
    printed.findLastIndex((item) => item !== undefined && item !== "nil") + 1,
  );
  const end = endOfItems(list);
  return [...splices, { start: end, end, text: missing.map((item) => ` ${item ?? "nil"}`).join("") }];
}

/** The blanks before the last item that begins a line, if one does. */
export function indentOfItems(text: string, list: List): string | undefined {
  for (let index = list.items.length - 1; index >= 0; index--) {
    const gap = gapBefore(text, list, index);
    const lastLine = gap.slice(gap.lastIndexOf("\n") + 1);
    if (gap.includes("\n") && lastLine.trim() === "") return lastLine;
  }
  return undefined;
}

/** The blanks that reach the column of an offset. */
export function indentTo(text: string, offset: number): string | undefined {
  const before = text.slice(text.lastIndexOf("\n", offset - 1) + 1, offset);
  return before.length > WIDEST_INDENT ? undefined : before.replace(/[^\t]/g, " ");
}

/** Adds items at the end of a list, each on a line of its own. A remark stays on the line that it was about. */
export function appendItems(text: string, list: List, printed: readonly string[], indent: string): Splice[] {
  const at = endOfItems(list);
  const lines = printed.map((item) => `\n${indent}${item}`).join("");
  if (list.items.length === 0) {
    const inside = text.slice(at, list.end - 1).trimEnd();
    const end = at + inside.length;
    return [{ start: end, end, text: inside === "" ? lines.trimStart() : lines }];
  }
  const lineEnd = /((?:[ \t]*\))*)([ \t]*;[^\n]*)/y;
  lineEnd.lastIndex = at;
  const [, closers = "", remark = ""] = lineEnd.exec(text) ?? [];
  const remarkStart = at + closers.length;
  return [
    { start: at, end: at, text: remark + lines },
    { start: remarkStart, end: remarkStart + remark.length, text: "" },
  ];
}

/** Removes items with the lines that they had to themselves. Comments outside them stay. */
export function removeItems(text: string, list: List, doomed: ReadonlySet<Form>): Splice[] {
  const runs: { start: number; end: number; gap: string }[] = [];
  list.items.forEach((item, index) => {
    if (!doomed.has(item)) return;
    const gap = gapBefore(text, list, index);
    const run = runs.at(-1);
    if (run?.end === item.start - gap.length && gap.trim() === "") run.end = item.end;
    else runs.push({ start: item.start, end: item.end, gap });
  });
  return runs.map(({ start, end, gap }) => {
    const blanksBefore = gap.slice(gap.trimEnd().length);
    const spacesAfter = lengthAt(text, end, /[ \t]*/y);
    const next = text.charAt(end + spacesAfter);
    if (start === list.start + 1) return { start, end: end + lengthAt(text, end, /\s*/y), text: "" };
    // A bracket must not move up into a comment.
    if (next === ")") return { start: gap.includes(";") ? start : start - blanksBefore.length, end, text: "" };
    if (next !== "\n") return { start, end: end + spacesAfter, text: gap === "" ? " " : "" };
    return { start: start - blanksBefore.length + Math.max(0, blanksBefore.lastIndexOf("\n")), end, text: "" };
  });
}

export function hasComments(text: string, list: List): boolean {
  const last = text.slice(endOfItems(list), list.end);
  return last.includes(";") || list.items.some((_, index) => gapBefore(text, list, index).includes(";"));
}

function gapBefore(text: string, list: List, index: number): string {
  return text.slice(list.items[index - 1]?.end ?? list.start + 1, list.items[index]?.start);
}

function endOfItems(list: List): number {
  return list.items.at(-1)?.end ?? list.start + 1;
}

function lengthAt(text: string, offset: number, pattern: RegExp): number {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0].length ?? 0;
}
