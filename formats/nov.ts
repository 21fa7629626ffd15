import { asBuffer } from "./charset.ts";
import { excerpt, FormatError } from "./errors.ts";
import { decodeHeaderBytes, findBody, header, parseHead } from "./head.ts";
import { limits } from "./limits.ts";
import { countLines, overviewOf, type Overview } from "./overview.ts";

export interface NovEntry {
  number: number;
  overview: Overview;
}

/** The headers that follow the number. Bytes and lines come next, then any others (RFC 3977, section 8.3.2). */
const FIXED = ["subject", "from", "date", "message-id", "references"];
const FIRST_EXTRA = 8;

/** From the lines of LIST OVERVIEW.FMT, the header in each extra field; null where the field names it itself. */
export function parseNovFormat(lines: readonly string[]): (string | null)[] {
  return lines
    .slice(FIRST_EXTRA - 1)
    .map((line) => line.trim().toLowerCase())
    .map((line) => (line.endsWith(":full") ? null : line.replace(/:$/, "")));
}

/** The article number that a line starts with. */
export function leadingNumber(line: string): number | undefined {
  const number = Number(/^ *(\d+)(?!\S)/.exec(line)?.[1]);
  return Number.isSafeInteger(number) && number > 0 ? number : undefined;
}

/** Reads an overview line, given one byte to a character and without its line end. */
export function parseNovLine(line: string, extras: readonly (string | null)[] = []): NovEntry {
  const number = leadingNumber(line);
  if (number === undefined) throw new FormatError(`the overview line ${excerpt(line)} has no article number`);
  const fields = line.split("\t").map((field) => decodeHeaderBytes(field).trim());
  const [, , , , messageId, , bytes, lines] = fields;
  if (messageId === undefined) throw new FormatError(`the overview line of article ${number} is cut short`);
  if (messageId !== "" && !/^[^<]*<.+>|^\S[^\s@]*@\S+$/.test(messageId)) {
    throw new FormatError(`the overview line of article ${number} has ${excerpt(messageId)} for a Message-ID`);
  }
  const head = new Map(FIXED.map((name, index) => [name, [fields[index + 1] ?? ""]]));
  for (const [index, field] of fields.slice(FIRST_EXTRA).entries()) {
    const [name, value] = extraHeader(field, extras[index]);
    if (value !== "" && !head.has(name)) head.set(name, [value]);
  }
  const size = parseCount(bytes);
  return { number, overview: overviewOf(head, { lines: parseCount(lines), bytes: size, chars: size }) };
}

/** A message's line for nnml's overview. Its Xref is left out: those numbers are another store's. */
export function printNovLine(number: number, message: Uint8Array): string {
  const head = parseHead(message);
  const body = asBuffer(message).subarray(findBody(message).bodyStart);
  const size = { bytes: message.length, chars: body.length, lines: countLines(body) };
  const { messageId, references } = overviewOf(head, size, body);
  const text = (name: string): string => header(head, name.toLowerCase()).slice(0, limits.headerChars);
  const extras = ["To", "Cc", "Newsgroups", "Keywords"].filter(text).map((name) => `${name}: ${text(name)}`);
  const fixed = [
    text("subject") || "(none)",
    text("from") || "(nobody)",
    text("date"),
    messageId,
    references.join(" "),
  ];
  const fields = [number, ...fixed, size.chars, size.lines, "", ...extras];
  return `${fields.map((field) => String(field).replace(/[\0\t\r\n]/g, " ")).join("\t")}\t\n`;
}

function extraHeader(field: string, declared: string | null | undefined): [name: string, value: string] {
  const colon = field.indexOf(":");
  const name = field.slice(0, Math.max(colon, 0)).toLowerCase();
  return declared && declared !== name ? [declared, field] : [name, field.slice(colon + 1).trim()];
}

/** A count of bytes or lines, which is 0 when it is not known. */
export function parseCount(text = ""): number {
  return /^\d{1,15}$/.test(text) ? Number(text) : 0;
}

/** The article's number in each group that an Xref header names. */
export function parseXref(xref: string): Map<string, number> {
  const places = new Map<string, number>();
  for (const word of xref.split(/\s+/)) {
    const [, group, number] = /^([^:]+):(\d{1,15})$/.exec(word) ?? [];
    if (group !== undefined) places.set(group, Number(number));
  }
  return places;
}
