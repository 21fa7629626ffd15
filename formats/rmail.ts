// Rmail's attributes and labels, which are the same in a Babyl file and in an mbox.

/** In the order of the letters in X-RMAIL-ATTRIBUTES. `unseen` is the want of its mark. */
export const ATTRIBUTES = [
  { name: "answered", letter: "A", mark: "reply" },
  { name: "deleted", letter: "D", mark: "deleted" },
  { name: "edited", letter: "E", mark: "edited" },
  { name: "filed", letter: "F", mark: "save" },
  { name: "retried", letter: "R", mark: "retried" },
  { name: "forwarded", letter: "S", mark: "forward" },
  { name: "unseen", letter: "U", mark: "read" },
  { name: "resent", letter: "r", mark: "resent" },
] as const;

type Attribute = (typeof ATTRIBUTES)[number];

const LABEL = "label:";

export function marksOfAttributes(isSet: (attribute: Attribute) => boolean): string[] {
  return ATTRIBUTES.filter((attribute) => isSet(attribute) !== (attribute.name === "unseen")).map(({ mark }) => mark);
}

export function hasAttribute(marks: readonly string[], { name, mark }: Attribute): boolean {
  return marks.includes(mark) !== (name === "unseen");
}

export function marksOfLabels(labels: readonly string[]): string[] {
  return labels.flatMap((label) => (label.trim() === "" ? [] : [LABEL + label.trim()]));
}

/** The labels that a list with commas can hold. Gnus takes a Babyl line that has a colon for the first header. */
export function labelsOf(marks: readonly string[]): string[] {
  return marks.filter((mark) => /^label:[^\p{Cc},:]+$/u.test(mark)).map((mark) => mark.slice(LABEL.length));
}
