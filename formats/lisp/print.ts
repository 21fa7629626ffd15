import type { Datum } from "./datum.ts";
import { parseNumber, printNumber } from "./numbers.ts";

const ESCAPES: Record<string, string> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r" };

/** Prints on one line, so that Emacs reads the same back. */
export function printDatum(datum: Datum): string {
  switch (datum.type) {
    case "string":
      return printString(datum.value);
    case "symbol":
      return printSymbol(datum.name);
    case "number":
      return printNumber(datum.value);
    case "vector":
      return `[${datum.items.map(printDatum).join(" ")}]`;
    default: {
      const items = datum.items.map(printDatum).join(" ");
      if (items === "") return datum.tail ? printDatum(datum.tail) : "nil";
      return datum.tail ? `(${items} . ${printDatum(datum.tail)})` : `(${items})`;
    }
  }
}

/** Control characters and lone surrogates are escaped, as they would not survive in a saved file. */
function printString(value: string): string {
  const escape = (char: string): string => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${value.replace(/["\\\p{Cc}\p{Cs}\ufeff]/gu, escape)}"`;
}

function printSymbol(name: string): string {
  if (name === "") return "##";
  const escaped = name.replace(/[\0- \xa0"';()[\]#`,\\?.]|^\ufeff/g, "\\$&");
  return parseNumber(escaped) === undefined ? escaped : `\\${escaped}`;
}
