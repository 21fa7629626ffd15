import { limits } from "../limits.ts";
import type { Datum } from "../lisp/datum.ts";
import { fromSpans, type Range, type Span } from "../ranges.ts";

// Ways to take apart the Lisp data of a .newsrc.eld.

export const NIL: Datum = { type: "list", items: [] };

export const itemsOf = (datum: Datum | undefined): Datum[] => (datum?.type === "list" ? datum.items : []);

/** Lisp's `cdr`. */
export function restOf(datum: Datum | undefined): Datum {
  if (datum?.type !== "list") return NIL;
  return datum.items.length > 1 ? { ...datum, items: datum.items.slice(1) } : (datum.tail ?? NIL);
}

/** A string, or the spelling of a symbol or a number. */
export function textOf(datum: Datum | undefined): string | undefined {
  if (datum?.type === "symbol") return datum.name;
  return datum?.type === "string" || datum?.type === "number" ? String(datum.value) : undefined;
}

export function integerOf(datum: Datum | undefined): number | undefined {
  return datum?.type === "number" && Number.isInteger(datum.value) ? datum.value : undefined;
}

/** `(1 . 5)` as two numbers. */
export function pairOf(datum: Datum): Span | undefined {
  if (datum.type !== "list" || datum.items.length !== 1) return undefined;
  const [first, second] = [integerOf(datum.items[0]), integerOf(datum.tail)];
  return first === undefined || second === undefined ? undefined : [first, second];
}

/** Readers write `0-0` and `1-0` for nothing, and a huge number for everything. */
export function articleRange(spans: Span[]): Range {
  return fromSpans(spans.map(([low, high]) => [Math.max(low, 1), Math.min(high, limits.newsrcNumber)]));
}
