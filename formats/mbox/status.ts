// The headers in which mail readers keep the marks of a message in an mbox.
import { decodeWords } from "../encoded-words.ts";
import { header, type Head } from "../head.ts";
import { ATTRIBUTES, hasAttribute, labelsOf, marksOfAttributes, marksOfLabels } from "../rmail.ts";
import { fieldPattern } from "./storable.ts";
import { marksOfVmData } from "./vm-data.ts";

const X_STATUS = Object.entries({ A: "reply", F: "tick", D: "deleted" });
const MOZILLA_BITS = Object.entries({ read: 0x1, reply: 0x2, tick: 0x4, deleted: 0x8, forward: 0x1000 });
const GMAIL_STATES = new Map(Object.entries({ Opened: ["read"], Starred: ["tick"], Unread: [] }));
/** Bug trackers send such headers too, with words in them. */
const LETTERS = "[ROUNAFDT \\t]*";
const FLAGS = fieldPattern("status|x-status", LETTERS);
const OTHER_MARKS = fieldPattern(
  "x-keywords|x-rmail-attributes|x-rmail-keywords|x-mozilla-status|x-mozilla-keys|x-vm-v5-data",
);

export function marksOfStatus(head: Head): string[] {
  const letters = (name: string): string => new RegExp(`^${LETTERS}$`, "i").exec(header(head, name))?.[0] ?? "";
  const [status, xStatus] = [letters("status"), letters("x-status")];
  const rmail = /^[-ADEFRSUr]{7,}$/.exec(header(head, "x-rmail-attributes"))?.[0];
  const vm = marksOfVmData(header(head, "x-vm-v5-data"));
  const mozilla = Number.parseInt(/^[\da-f]{4}$/i.exec(header(head, "x-mozilla-status"))?.[0] ?? "0", 16);
  const keywords = header(head, "x-keywords");
  // We leave these in a message that we file, and write its present marks beside them.
  const isFiled = head.has("x-gnus-newsgroup") || head.has("x-gnus-article-number");
  const list = (name: string): string[] => (isFiled ? [] : decodeWords(header(head, name)).split(/\s*,\s*/));
  const marks = [
    // Rmail and VM do not update the Status that a message came with.
    ...(rmail
      ? marksOfAttributes(({ letter }) => rmail.includes(letter))
      : (vm ?? (status.includes("R") ? ["read"] : []))),
    ...X_STATUS.filter(([letter]) => xStatus.includes(letter)).map(([, mark]) => mark),
    ...MOZILLA_BITS.filter(([, bit]) => mozilla & bit).map(([mark]) => mark),
    ...marksOfLabels(keywords.split(keywords.includes(",") ? "," : /\s/)),
    ...marksOfLabels(header(head, "x-rmail-keywords").split(",")),
    ...marksOfLabels(header(head, "x-mozilla-keys").split(/\s/)),
    ...marksOfLabels(list("x-label")),
    ...list("x-gmail-labels").flatMap((label) => GMAIL_STATES.get(label) ?? marksOfLabels([label])),
  ];
  return [...new Set(marks)];
}

/** Header lines for these marks. Those that no header can hold are passed over. */
export function printStatus(marks: readonly string[]): string {
  const labels = labelsOf(marks);
  const needsRmail = ["edited", "save", "retried", "forward", "resent"].some((mark) => marks.includes(mark));
  const fields = {
    Status: marks.includes("read") ? "RO" : "",
    "X-Status": X_STATUS.map(([letter, mark]) => (marks.includes(mark) ? letter : "")).join(""),
    "X-Keywords": labels.some((label) => /\s/.test(label)) ? `${labels.join(", ")},` : labels.join(" "),
    "X-RMAIL-ATTRIBUTES": needsRmail
      ? ATTRIBUTES.map((one) => (hasAttribute(marks, one) ? one.letter : "-")).join("")
      : "",
  };
  return Object.entries(fields)
    .map(([name, value]) => (value === "" ? "" : `${name}: ${value}\n`))
    .join("");
}

/** So that neither its sender nor a former store decides whether a message is read, or deleted. */
export function withoutStatus(head: string): string {
  return head.replace(FLAGS, "").replace(OTHER_MARKS, "");
}
