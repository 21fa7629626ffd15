import fc from "fast-check";
import { expect, test } from "vitest";
import { flagChooser, markOf, marksOf } from "../../../backends/nnimap/flags.ts";

test.each([
  ["read", "\\Seen"],
  ["tick", "\\Flagged"],
  ["reply", "\\Answered"],
  ["deleted", "\\Deleted"],
  ["forward", "$Forwarded"],
  ["spam", "$Junk"],
  ["expire", "gnus-expire"],
  ["dormant", "gnus-dormant"],
  ["save", "gnus-save"],
  ["label:Work", "Work"],
  ["label:$label1", "$label1"],
  ["label:to do", "to&ACA-do"],
  ["label:reçu", "re&AOc-u"],
  ["label:\\Seen", "&AFw-Seen"],
  ["label:junk", "&AGo-unk"],
  ["label:NIL", "&AE4-IL"],
])("the mark %s is the flag %s", (mark, flag) => {
  expect([flagChooser()(mark), markOf(flag)]).toEqual([flag, mark]);
});

test("flags count in any case, and other system flags are no marks", () => {
  expect(marksOf(["\\SEEN", "\\Recent", "\\Draft", "gnus-forward", "$forwarded"])).toEqual(["read", "forward"]);
});

test("marks that concern only this daemon have no flag", () => {
  expect(["cache", "download", "killed"].map(flagChooser())).toEqual([undefined, undefined, undefined]);
});

test.each(["R&D", "R&D-lab", "a&-b", "&AAA-", "&2AA-"])("the keyword %s is a label as it stands", (keyword) => {
  expect(markOf(keyword)).toBe(`label:${keyword}`);
});

test("any labels get atoms that differ in more than case, and come back as they were", () => {
  const awkward = fc.string({
    unit: fc.constantFrom("a", "A", "&", "-", "=", "é", " ", "(", "\\"),
    minLength: 1,
    maxLength: 4,
  });
  const label = fc.oneof(awkward, fc.string({ unit: "grapheme", minLength: 1 })).map((text) => `label:${text}`);
  const property = fc.property(fc.uniqueArray(label), (labels) => {
    const keywords = labels.map(flagChooser());
    expect(keywords.map(markOf)).toEqual(labels);
    expect(new Set(keywords.map((keyword) => keyword.toLowerCase())).size).toBe(labels.length);
    for (const keyword of keywords) expect(keyword).not.toMatch(/[^!-~]|[(){%*"\\\]]/);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
