// VM keeps a message's state in X-VM-v5-Data, as the Lisp list ([ATTRIBUTES] [CACHE] LABELS).
import { marksOfLabels } from "../rmail.ts";

/** In the order of VM's attributes, after its first two, "new" and "unread". */
const MARKS = ["deleted", "save", "reply", "label:written", "forward", "edited", "resent", "tick"];
const LABEL_CHARS = 2000;

/** Undefined if the header is missing, or is not VM's. */
export function marksOfVmData(data: string): string[] | undefined {
  const attributes = /^\(\[((?:nil|t)(?: (?:nil|t)){2,99})\]/.exec(data)?.[1]?.split(" ");
  if (!attributes) return undefined;
  const [isNew, isUnread, ...others] = attributes.map((value) => value === "t");
  const labels = /\]\s+\(((?:"[^"]*" ?)+)\)\)$/.exec(data.slice(-LABEL_CHARS))?.[1] ?? "";
  return [
    ...(isNew || isUnread ? [] : ["read"]),
    ...MARKS.filter((_, index) => others[index]),
    ...marksOfLabels(labels.split('"')),
  ];
}
