import { eastAsianWidth } from "get-east-asian-width";

function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const visible = Array.from(text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, ""));
  return visible.reduce((width, character) => width + eastAsianWidth(character.codePointAt(0) ?? 0), 0);
}

/** Cuts text to a number of terminal columns. */
export function clip(text: string, columns: number): string {
  if (widthOf(text) <= columns) return text;
  let kept = "";
  for (const character of text) {
    if (widthOf(kept + character) >= columns) break;
    kept += character;
  }
  return `${kept}…`;
}

/** Lines up rows. `alignment` has an `l` or an `r` for each column. On a terminal, lines are cut to its width. */
export function table(alignment: string, rows: (string | number)[][]): string[] {
  const cells = rows.map((row) => row.map((cell) => String(cell).replace(/[\t\n]+/g, " ")));
  const widths = Array.from(alignment, (_, column) =>
    cells.reduce((most, row) => Math.max(most, widthOf(row[column] ?? "")), 0),
  );
  const pad = (cell: string, column: number): string => {
    const padding = " ".repeat((widths[column] ?? 0) - widthOf(cell));
    return alignment[column] === "r" ? padding + cell : cell + padding;
  };
  return cells.map((row) =>
    clip(row.map(pad).filter(Boolean).join("  ").trimEnd(), process.stdout.columns || Infinity),
  );
}
