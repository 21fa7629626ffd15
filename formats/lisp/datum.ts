/** Lisp data. `nil` is the empty list, and a character is its number. */
export type Datum =
  | { type: "list"; items: Datum[]; tail?: Datum }
  | { type: "vector"; items: Datum[] }
  | { type: "string"; value: string }
  | { type: "symbol"; name: string }
  | { type: "number"; value: number };

/** Where something stands in a text: offsets, and the line that it starts on, counted from 1. */
export interface Place {
  start: number;
  end: number;
  line: number;
}

/** A datum as it was read. */
export type Form = Place &
  (
    | { type: "list"; items: Form[]; tail?: Form }
    | { type: "vector"; items: Form[] }
    | Exclude<Datum, { type: "list" | "vector" }>
  );

/** What is left out counts as nil. */
export function isNil(datum: Datum | undefined): boolean {
  return datum === undefined || (datum.type === "list" && datum.items.length === 0);
}
