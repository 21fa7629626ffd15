/** Enough to hold a `From ` line and the start of the line after it. */
export const SEPARATOR_BYTES = 2048;

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)";
const DAY = String.raw`(?:${MONTH} +\d\d?,?(?: \d{4})? +|\d\d?[ -]${MONTH}[ -]\d{2,4} +|\d{4}-\d\d-\d\d[ t])`;
const ZONE_OR_YEAR = String.raw`(?: *(?:[+-]\d\d:?\d\d|z)| +(?:\d{4}|\d\d|\(?[a-z]{3,5}\)?))`;
/** RFC 4155 asks for asctime. Programs also add zones, drop the seconds, or use the date of RFC 5322 or ISO 8601. */
const DATED = new RegExp(String.raw` ${DAY}\d\d?:\d\d(?::\d\d)?${ZONE_OR_YEAR}{0,3}(?: remote from \S+)?$`, "i");
/** Asctime with the names of another language. */
const LOCALLY_DATED = /^From \S+ +\S+ +\S+ +\S+ +\d\d:\d\d:\d\d \d{4}$/;
const UNDATED = /^From(?: +(?:-|MAILER-DAEMON|nobody|[^\s@]+@\S*\w))?$/;
const HEADER = /^(?:[!-9;-~]+[ \t]*:|>From )/;

/**
 * Whether text at the start of a line, read as Latin-1, opens a message: a `From ` line with a date, and then a header.
 * "undecided" when the text stops too soon to tell, as at the end of a file that is being written.
 */
export function judgeSeparator(text: string, afterEmptyLine: boolean): "separator" | "undecided" | "text" {
  const [first = "", second, rest] = text.split("\n", 3);
  const isCutShort = rest === undefined && text.length < SEPARATOR_BYTES;
  if (!first.startsWith("From ")) return second === undefined && "From ".startsWith(first) ? "undecided" : "text";
  if (second === undefined) return isCutShort ? "undecided" : "text";
  const line = first.trimEnd();
  if (!hasDate(line) && !(afterEmptyLine && UNDATED.test(line))) return "text";
  if (HEADER.test(second)) return "separator";
  return isCutShort && /^[!-~]*$/.test(second) ? "undecided" : "text";
}

/** Whether the first line, a `From ` line, ends in a date, as prose hardly ever does. */
export function hasDate(text: string): boolean {
  const line = (text.split("\n", 1)[0] ?? "").trimEnd();
  return DATED.test(line) || LOCALLY_DATED.test(line);
}

/** Any `From ` line and then a header, which at the top of a file cannot be prose. */
export function opensWithHeader(text: string): boolean {
  return text.startsWith("From ") && HEADER.test(text.split("\n", 2)[1] ?? "");
}
