import { pad, truncate, widthOf } from "../formats/display-width.ts";

/** Cuts text to a number of terminal columns. */
export function clip(text: string, columns: number): string {
  return widthOf(text) <= columns ? text : `${truncate(text, columns - 1)}…`;
}

/** Lines up rows. `alignment` has an `l` or an `r` for each column. On a terminal, lines are cut to its width. */
export function table(alignment: string, rows: (string | number)[][]): string[] {
  const cells = rows.map((row) => row.map((cell) => String(cell).replace(/[\t\n]+/g, " ")));
  const widths = Array.from(alignment, (_, column) =>
    cells.reduce((most, row) => Math.max(most, widthOf(row[column] ?? "")), 0),
  );
  const padded = (cell: string, column: number): string =>
    pad(cell, widths[column] ?? 0, alignment[column] === "r" ? "right" : "left");
  return cells.map((row) =>
    clip(row.map(padded).filter(Boolean).join("  ").trimEnd(), process.stdout.columns || Infinity),
  );
}
