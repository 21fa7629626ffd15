import { excerpt, FormatError } from "./errors.ts";

export type Span = readonly [low: number, high: number];

/** A set of article numbers: ascending spans that neither overlap nor touch. */
export type Range = readonly Span[];

/** Reads newsrc text such as `1-5,9`. The parts may overlap and come in any order. */
export function parseRange(text: string): Range {
  return text.trim() === "" ? [] : fromSpans(text.split(",").map(parseSpan));
}

function parseSpan(part: string): Span {
  const [, first, last = first] = /^(\d+)(?:\s*-\s*(\d+))?$/.exec(part.trim()) ?? [];
  if (first === undefined) throw new FormatError(`${excerpt(part)} is not a number or a span (write it as in "1-5,9")`);
  const [low, high] = [Number(first), Number(last)];
  if (low < 1) throw new FormatError(`${excerpt(part)}: article numbers start at 1`);
  if (low > high) throw new FormatError(`${excerpt(part)} runs backwards`);
  if (!Number.isSafeInteger(high)) throw new FormatError(`${excerpt(part)} is too large for an article number`);
  return [low, high];
}

export function printRange(range: Range): string {
  return range.map(([low, high]) => (low === high ? String(low) : `${low}-${high}`)).join(",");
}

/** Sorts and joins spans. Empty ones, whose low is above their high, are left out. */
export function fromSpans(spans: Iterable<Span>): Range {
  const joined: [number, number][] = [];
  for (const [low, high] of [...spans].sort((a, b) => a[0] - b[0])) {
    if (low > high) continue;
    const last = joined.at(-1);
    if (last && low <= last[1] + 1) last[1] = Math.max(last[1], high);
    else joined.push([low, high]);
  }
  return joined;
}

export function fromNumbers(numbers: Iterable<number>): Range {
  return fromSpans(Array.from(numbers, (number) => [number, number]));
}

export function union(a: Range, b: Range): Range {
  return fromSpans([...a, ...b]);
}

export function subtract(range: Range, holes: Range): Range {
  const rest: Span[] = [];
  let next = 0;
  for (const [start, high] of range) {
    let low = start;
    for (let hole = holes[next]; hole && hole[0] <= high; hole = holes[++next]) {
      if (hole[0] > low) rest.push([low, hole[0] - 1]);
      low = Math.max(low, hole[1] + 1);
      if (hole[1] > high) break;
    }
    if (low <= high) rest.push([low, high]);
  }
  return rest;
}

export function intersect(a: Range, b: Range): Range {
  return subtract(a, subtract(a, b));
}

export function countOf(range: Range): number {
  return range.reduce((count, [low, high]) => count + high - low + 1, 0);
}

export function contains(range: Range, number: number): boolean {
  let [first, last] = [0, range.length - 1];
  while (first <= last) {
    const middle = (first + last) >> 1;
    const [low, high] = range[middle] ?? [0, 0];
    if (number < low) last = middle - 1;
    else if (number > high) first = middle + 1;
    else return true;
  }
  return false;
}

/** Walks every number, so it is only for ranges known to hold nothing but real articles. */
export function* numbersOf(range: Range): Generator<number> {
  for (const [low, high] of range) for (let number = low; number <= high; number++) yield number;
}
