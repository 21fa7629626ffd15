import { parseAuthor } from "../address.ts";
import { parseDate } from "../dates.ts";
import { header, parseHead } from "../head.ts";
import { limits } from "../limits.ts";
import { placeForFiling, printAsctime, printFiling, type Filing } from "./filing.ts";
import { printStatus, withoutStatus } from "./status.ts";
import { storable } from "./storable.ts";

const FILLER = "X-From-Line: MAILER-DAEMON\n";

/** A message as it stands in an mboxrd file: a From line, the message with its own From lines quoted, an empty line. */
export function printMboxEntry(raw: Uint8Array, now: number): Buffer {
  const { head, body } = storable(raw);
  return Buffer.from(`${fromLine(raw, now)}${quote(opened(head) + body)}\n`, "latin1");
}

/** The same for a store of Gnus: with its group and number, and with these marks in place of any that it had. */
export function printFiledEntry(raw: Uint8Array, marks: readonly string[], filing: Filing, now: number): Buffer {
  const { head, body } = storable(raw);
  const own = opened(withoutStatus(head));
  const place = own.startsWith(FILLER) ? FILLER.length : placeForFiling(own);
  const rest = own.slice(place) + body;
  const [before, after] = [quote(own.slice(0, place)), quote(rest)];
  const isQuoted = before.length + after.length > own.length + body.length;
  return Buffer.concat([
    Buffer.from(fromLine(raw, now) + before, "latin1"),
    Buffer.from(printFiling(filing, now, isQuoted) + printStatus(marks)),
    Buffer.from(`${after}\n`, "latin1"),
  ]);
}

/** A From line only counts as one before a header. That must be short, or the filing after it would not be read. */
function opened(head: string): string {
  const isUsual = /^[!-9;-~]{1,200}:/.test(head) && placeForFiling(head) < limits.headerChars;
  return isUsual ? head : FILLER + head;
}

function quote(text: string): string {
  return text.replace(/(?<=^|\n)(?=>*From )/g, ">");
}

function fromLine(raw: Uint8Array, now: number): string {
  const head = parseHead(raw);
  const sender = /^[!-~]{1,254}$/.exec(parseAuthor(header(head, "from")).address)?.[0] ?? "MAILER-DAEMON";
  const date = parseDate(header(head, "date")) ?? -1;
  return `From ${sender} ${printAsctime(date >= 0 && date <= now ? date : now)}\n`;
}
