import { parseAuthor } from "../address.ts";
import { asBuffer } from "../charset.ts";
import { parseDate } from "../dates.ts";
import { findBody, header, parseHead } from "../head.ts";

/** A time as C's asctime writes it, in UTC. */
export function printAsctime(time: number): string {
  const [weekday, day = "", month, year, clock] = new Date(time).toUTCString().split(/,? /);
  return `${weekday} ${month} ${day.replace(/^0/, " ")} ${clock} ${year}`;
}

/** A message as it stands in an mboxrd file: a From line, the message with its own From lines quoted, an empty line. */
export function printMboxEntry(raw: Uint8Array, now: number): Buffer {
  const head = parseHead(raw);
  const sender = /^[!-~]+$/.exec(parseAuthor(header(head, "from")).address)?.[0] ?? "MAILER-DAEMON";
  const date = parseDate(header(head, "date")) ?? -1;
  const text = asBuffer(raw).toString("latin1");
  const { headEnd } = findBody(raw);
  // After quoting it would be wrong, and readers that trust it would cut the message there.
  const withoutLength = text.slice(0, headEnd).replace(/(?<=^|\n)content-length:[^\n]*\n/gi, "") + text.slice(headEnd);
  const quoted = withoutLength.replace(/(?<=^|\n)(?=>*From )/g, ">");
  const line = `From ${sender} ${printAsctime(date >= 0 && date <= now ? date : now)}\n`;
  return Buffer.from(`${line}${quoted}${quoted.endsWith("\n") ? "" : "\n"}\n`, "latin1");
}
