import type { Mailbox } from "../address.ts";
import type { Overview } from "../overview.ts";
import { recipientsOf } from "./recipients.ts";

/** What a line can tell of an article. */
export interface SummaryLine {
  overview: Overview;
  number?: number;
  marks?: readonly string[];
  score?: number;
  /** How many ancestors stand above it in its thread. */
  depth?: number;
}

export interface SummaryStyle {
  /** Whether to show the recipients in place of this author. */
  isUninteresting?: (author: Mailbox) => boolean;
  /** What stands before those recipients. */
  arrow?: string;
  /** The formats that `%UA` and its like stand for, by letter. */
  userSpecifiers?: Readonly<Record<string, string>>;
}

export type Specifier = (line: SummaryLine, style: SummaryStyle) => string;

const DEEPEST_INDENT = 20;
const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const twoDigits = (number: number): string => String(number).padStart(2, "0");
const clock = (date: Date): string => `${twoDigits(date.getUTCHours())}:${twoDigits(date.getUTCMinutes())}`;
const nameOf = ({ name, address }: Mailbox): string => name || address;
const addressOf = ({ name, address }: Mailbox): string => address || name;

/** `print` gets a date whose UTC fields are those of the sender's clock. */
function sent(print: (date: Date, zone: number) => string | number | undefined): Specifier {
  return ({ overview: { date, zone = 0 } }) =>
    date === null ? "" : String(print(new Date(date + zone * 60_000), zone) ?? "");
}

function printZone(minutes: number): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? "-" : "+"}${twoDigits(Math.floor(size / 60))}${twoDigits(size % 60)}`;
}

function recipients(print: (mailbox: Mailbox) => string): Specifier {
  return ({ overview }) => Array.from(recipientsOf(overview.extra), print).join(", ");
}

function author(print: (mailbox: Mailbox) => string): Specifier {
  const addressees = recipients(print);
  return (line, style) => {
    const instead = style.isUninteresting?.(line.overview.author) && addressees(line, style);
    return instead ? (style.arrow ?? "To: ") + instead : print(line.overview.author);
  };
}

/** Each column shows the letter of the first of its marks that the article has. */
function letters(...columns: Record<string, string>[]): (line: SummaryLine) => string {
  const choices = columns.map((column) => Object.entries(column));
  return ({ marks = [] }) =>
    choices.reduce((text, column) => text + (column.find(([mark]) => marks.includes(mark))?.[1] ?? " "), "");
}

function attributes(...columns: Record<string, string>[]): Specifier {
  const [state, rest] = [letters({ deleted: "D", read: "-", recent: "N" }), letters(...columns)];
  return (line) => state(line).replace(" ", "U").replace("-", " ") + rest(line);
}

/** VM's, and `S` for the score. */
export const SPECIFIERS: Readonly<Record<string, Specifier>> = {
  a: attributes({ save: "F", "label:written": "W" }, { reply: "R", forward: "Z", resent: "B" }, { edited: "E" }),
  A: attributes(
    { reply: "r" },
    { forward: "z" },
    { resent: "b" },
    { save: "f" },
    { "label:written": "w" },
    { edited: "e" },
  ),
  c: ({ overview }) => String(overview.chars),
  d: sent((date) => date.getUTCDate()),
  f: author(addressOf),
  F: author(nameOf),
  h: sent((date) => `${clock(date)}:${twoDigits(date.getUTCSeconds())}`),
  H: sent(clock),
  i: ({ overview }) => overview.messageId,
  I: ({ depth = 0 }) => "  ".repeat(Math.min(depth, DEEPEST_INDENT)),
  l: ({ overview }) => String(overview.lines),
  L: ({ marks = [] }) => labelsOf(marks).join(", "),
  m: sent((date) => MONTHS[date.getUTCMonth()]),
  M: sent((date) => date.getUTCMonth() + 1),
  n: ({ number }) => String(number ?? ""),
  s: ({ overview }) => overview.subject,
  S: ({ score = 0 }) => String(score),
  t: recipients(addressOf),
  T: recipients(nameOf),
  w: sent((date) => WEEKDAYS[date.getUTCDay()]),
  y: sent((date) => date.getUTCFullYear()),
  z: sent((_date, zone) => printZone(zone)),
  "*": letters({ tick: "*", process: "*" }),
  "%": () => "%",
};

export function labelsOf(marks: readonly string[]): string[] {
  return marks.filter((mark) => mark.startsWith("label:")).map((mark) => mark.slice("label:".length));
}
