import { expect, test } from "vitest";
import { parseHead } from "../../formats/head.ts";
import { marksOfStatus, withoutStatus } from "../../formats/mbox/status.ts";

const head = (attributes, labels = "nil") =>
  `Status: RO\nX-VM-v5-Data: ([${attributes}]\n\t["12" "Mon" "Ada [potter]" nil ("<a@x>") nil]\n\t${labels})\n`;

test.each([
  [head("t nil nil nil nil nil nil nil nil"), []],
  [head("nil t nil nil t nil nil nil nil"), ["reply"]],
  [
    head("nil nil t t nil t t t t t nil nil"),
    ["read", "deleted", "save", "label:written", "forward", "edited", "resent", "tick"],
  ],
  [head("nil nil nil", '("work" "to-do")'), ["read", "label:work", "label:to-do"]],
  [head("something else"), ["read"]],
])("VM's attributes and labels are marks: %j", (text, marks) => {
  expect(marksOfStatus(parseHead(Buffer.from(text)))).toEqual(marks);
  expect(withoutStatus(text)).toBe("");
});
