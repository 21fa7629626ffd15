import { parseAuthor } from "../address.ts";
import { parseDate } from "../dates.ts";
import { header, parseHead } from "../head.ts";
import { printAsctime, printFiling, type Filing } from "./filing.ts";
import { printStatus, withoutStatus } from "./status.ts";
import { storable } from "./storable.ts";

/** A message as it stands in an mboxrd file: a From line, the message with its own From lines quoted, an empty line. */
export function printMboxEntry(raw: Uint8Array, now: number): Buffer {
  const { head, body } = storable(raw);
  // A From line only counts as one before a header.
  const opening = /^[!-9;-~]{1,200}:/.test(head) ? "" : "X-From-Line: MAILER-DAEMON\n";
  return Buffer.from(`${fromLine(raw, now)}${opening}${quote(head + body)}\n`, "latin1");
}

/** The same for a store of Gnus: with its group and number, and with these marks in place of any that it had. */
export function printFiledEntry(raw: Uint8Array, marks: readonly string[], filing: Filing, now: number): Buffer {
  const { head, body } = storable(raw);
  const text = withoutStatus(head) + body;
  const quoted = quote(text);
  const ours = `${fromLine(raw, now)}${printFiling(filing, now, quoted.length > text.length)}${printStatus(marks)}`;
  return Buffer.concat([Buffer.from(ours), Buffer.from(`${quoted}\n`, "latin1")]);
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
