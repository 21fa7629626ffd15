import fc from "fast-check";
import { expect, test } from "vitest";
import { parseBabylEntry, printBabylEntry } from "../../formats/babyl/entry.ts";
import { BABYL_OPTIONS, splitBabyl, startOfBabyl } from "../../formats/babyl/split.ts";
import { sourceOf } from "../support/local-stores.ts";

const FILING = { header: "X-Gnus-Newsgroup", group: "kiln", number: 1 };
const pieces = fc.constantFrom(
  "\x1f",
  "\f",
  "\n",
  "\r",
  ">",
  "0,,\n",
  "1, unseen,, a,\n",
  "*** EOOH ***\n",
  "A: b\n",
  "\xe9",
);
const junk = fc.array(pieces, { maxLength: 30, size: "max" }).map((parts) => parts.join(""));

function read(text) {
  const source = sourceOf(text);
  return Array.from(splitBabyl(source, startOfBabyl(source)), ({ offset, length, finished }) => {
    const { bytes, marks } = parseBabylEntry(source.read(offset, length));
    return { text: bytes.toString("latin1"), marks, finished };
  });
}

test.each([
  ["0, unseen,,\n*** EOOH ***\nA: b\n\nText\n", []],
  ["1,,\n*** EOOH ***\nA: b\n\nText\n", ["read"]],
  [
    "0,, unseen, two words,\nSummary-line: 1-Mar\n*** EOOH ***\nA: b\n\nText\n",
    ["read", "label:unseen", "label:two words"],
  ],
  ["1, deleted, filed, recent,,\nA: b\n\n*** EOOH ***\nShown: c\n\nText\n", ["deleted", "save", "read"]],
  ["1, edited, resent, retried, unseen,,\nA: b\n*** EOOH ***\nShown: c\n\nText\n", ["edited", "retried", "resent"]],
])("%j has its original head and its marks, with either line end", (entry, marks) => {
  for (const end of ["\n", "\r\n"]) {
    const text = "A: b\n\nText\n".replaceAll("\n", end);
    expect(read(`${BABYL_OPTIONS}\f\n${entry}\x1f\n`.replaceAll("\n", end))).toEqual([{ text, marks, finished: true }]);
  }
});

test("an entry without its closing character is unfinished", () => {
  expect(read(`${BABYL_OPTIONS}\f\n0,,\n*** EOOH ***\nA: b\n\nTe`)).toMatchObject([{ finished: false }]);
});

test("any body comes back as it was written, and apart from its neighbours", () => {
  const check = (bodies) => {
    const texts = bodies.map((body) => `A: b\n\n${body}\n`);
    const entries = texts.map((text) => printBabylEntry(Buffer.from(text, "latin1"), [], FILING, 0).toString("latin1"));
    expect(read(BABYL_OPTIONS + entries.join("")).map(({ text }) => text.replace(/^.*\n/, ""))).toEqual(texts);
  };
  fc.assert(fc.property(fc.array(junk, { maxLength: 4 }), check), { seed: 31, numRuns: 500 });
});

test("any damage leaves the first entry whole, and only the last unfinished", () => {
  const check = (damage) => {
    const found = read(`${BABYL_OPTIONS}\f\n0,,\n*** EOOH ***\nA: b\n\x1f\f${damage}`);
    expect(found[0].text).toBe("A: b\n");
    expect(found.slice(0, -1).filter(({ finished }) => !finished)).toEqual([]);
  };
  fc.assert(fc.property(junk, check), { seed: 31, numRuns: 1000 });
});
