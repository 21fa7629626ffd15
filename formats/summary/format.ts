// VM's printf-like summary format: %[-][WIDTH][.MOST]LETTER.
import { pad, truncate } from "../display-width.ts";
import { excerpt, FormatError } from "../errors.ts";
import { limits } from "../limits.ts";
import { SPECIFIERS, type SummaryLine, type SummaryStyle } from "./specifiers.ts";

export type { SummaryLine, SummaryStyle };
export type Formatter = (line: SummaryLine) => string;

const PIECE = /[^%]+|%(-?)(\d*)(?:\.(\d+))?(U[A-Za-z]|.|$)/gsu;
const KNOWN = Object.keys(SPECIFIERS).map((letter) => `%${letter}`);

/** Throws a FormatError that names the first bad specifier. */
export function compileFormat(format: string, style: SummaryStyle = {}): Formatter {
  if (format.length > limits.formatChars)
    throw new FormatError(`The format is longer than ${limits.formatChars} characters`);
  const pieces = Array.from(format.matchAll(PIECE), (match) => compilePiece(match, style));
  return (line) =>
    pieces.reduce((text, piece) => (text.length < limits.summaryLineChars ? text + piece(line) : text), "");
}

function compilePiece([written, minus, width, most, name]: RegExpExecArray, style: SummaryStyle): Formatter {
  if (name === undefined) return () => written;
  if (Math.max(Number(width), Number(most ?? 0)) > limits.formatColumns)
    throw new FormatError(`The specifier ${excerpt(written)} is wider than ${limits.formatColumns} columns`);
  const whole = fieldOf(written, name, style);
  const cut: Formatter = most === undefined ? whole : (line) => truncate(whole(line), Number(most));
  const columns = Number(width);
  if (columns === 0) return cut;
  const padded: Formatter = (line) => pad(cut(line), columns, minus ? "left" : "right");
  if (!width?.startsWith("0")) return padded;
  return (line) =>
    padded(line).replace(/^( +)(-?)(?=\d+$)/, (_, spaces: string, sign: string) => sign + "0".repeat(spaces.length));
}

function fieldOf(written: string, name: string, style: SummaryStyle): Formatter {
  const specifier = SPECIFIERS[name];
  if (specifier) return (line) => specifier(line, style);
  if (!/^U./.test(name))
    throw new FormatError(`${excerpt(written)} is not a specifier (use ${KNOWN.join(" ")} or %U and a letter)`);
  const format = style.userSpecifiers?.[name.slice(1)];
  if (format === undefined)
    throw new FormatError(`The specifier ${excerpt(written)} is not defined here (see summary.userSpecifiers)`);
  return compileFormat(format, { ...style, userSpecifiers: {} });
}
