import { decodeHeaderBytes, findBody, parseHead, type Head } from "../head.ts";
import { limits } from "../limits.ts";
import { isNotedAsQuoted, printFiling, type Filing } from "../mbox/filing.ts";
import { unquoteLines } from "../mbox/message.ts";
import { storable } from "../mbox/storable.ts";
import { ATTRIBUTES, hasAttribute, labelsOf, marksOfAttributes, marksOfLabels } from "../rmail.ts";

/** The form feed, a line such as `1, answered, unseen,, glaze, kiln,` and Rmail's cached summary. */
const OPENING = /^\f[^\n]*\n?(?:[01],([^\n]*)\n?)?(?:summary-line:[^\n]*\n)*/i;
const END_OF_ORIGINAL = /(?<=^|\n)\*\*\* EOOH \*\*\*\r?\n/;

interface Anatomy {
  labels: string;
  /** Where the message's own head starts. */
  headStart: number;
  /** The shorter head that Rmail shows, with the line before it, if the entry has one. */
  shown?: { start: number; end: number };
}

/** The message in an entry, with its original head, and its attributes and labels as marks. */
export function parseBabylEntry(entry: Buffer): { bytes: Buffer; head: Head; marks: string[] } {
  const { labels, headStart, shown } = anatomyOf(entry);
  let bytes = entry.subarray(headStart);
  if (shown) {
    const original = entry.subarray(headStart, shown.start);
    bytes = Buffer.concat([original.subarray(0, findBody(original).headEnd), entry.subarray(shown.end)]);
  }
  const head = parseHead(bytes);
  // An empty item stands between the attributes and the labels.
  const items = decodeHeaderBytes(labels).split(",");
  const names = items.map((item) => item.trim());
  const gap = names.includes("") ? names.indexOf("") : names.length;
  const attributes = marksOfAttributes(({ name }) => names.slice(0, gap).includes(name));
  const marks = [...new Set([...attributes, ...marksOfLabels(names.slice(gap))])];
  return { bytes: isNotedAsQuoted(head) ? unquoteLines(bytes, "\x1f") : bytes, head, marks };
}

/** The part of an entry that holds headers. */
export function headersOfBabylEntry(entry: Buffer): { start: number; end: number } {
  const { headStart, shown } = anatomyOf(entry);
  return { start: headStart, end: shown?.end ?? headStart + findBody(entry.subarray(headStart)).headEnd };
}

/** An entry with its closing ^_. A line that would end it early gets a `>`, as a From line does in an mbox. */
export function printBabylEntry(raw: Uint8Array, marks: readonly string[], filing: Filing, now: number): Buffer {
  const { head, body } = storable(raw);
  const quoted = (head + body).replace(/(?<=^|\n)(?=>*\x1f)/g, ">");
  const attributes = ATTRIBUTES.filter((attribute) => hasAttribute(marks, attribute)).map(({ name }) => name);
  const list = (names: string[]): string => names.map((name) => ` ${name},`).join("");
  const filed = printFiling(filing, now, quoted.length > head.length + body.length);
  const ours = `\f\n0,${list(attributes)},${list(labelsOf(marks))}\n*** EOOH ***\n${filed}`;
  return Buffer.concat([Buffer.from(ours), Buffer.from(`${quoted}\x1f`, "latin1")]);
}

function anatomyOf(entry: Buffer): Anatomy {
  const text = entry.toString("latin1", 0, limits.headBytes);
  const [{ length: start } = "", labels = " unseen,,"] = OPENING.exec(text) ?? [];
  const marker = END_OF_ORIGINAL.exec(text.slice(start));
  const original = text.slice(start, start + (marker?.index ?? 0)).trimEnd();
  if (!marker || /\n\r?\n/.test(original)) return { labels, headStart: start };
  const afterMarker = start + marker.index + marker[0].length;
  if (original === "") return { labels, headStart: afterMarker };
  const end = afterMarker + findBody(entry.subarray(afterMarker)).headEnd;
  return { labels, headStart: start, shown: { start: start + marker.index, end } };
}
