import fc from "fast-check";
import { expect, test } from "vitest";
import { printDatum } from "../../../formats/lisp/print.ts";
import { readForms } from "../../../formats/lisp/read.ts";
import { decodeSavedFile } from "../../../formats/saved-file.ts";

const awkward = fc.constantFrom(..."()[]\"\\;'`,#?.-+1e \n\0\x1b\x85\xa0\ufeffé".split(""), "😀");
const { datum } = fc.letrec((tie) => ({
  atom: fc.oneof(
    fc.record({
      type: fc.constant("string"),
      value: fc.string({ unit: fc.oneof(awkward, fc.constantFrom("\r", "\ud800")) }),
    }),
    fc.record({ type: fc.constant("symbol"), name: fc.string({ unit: awkward, maxLength: 4 }) }),
    fc.record({ type: fc.constant("number"), value: fc.oneof(fc.integer(), fc.double()).map((n) => n + 0) }),
  ),
  datum: fc.oneof(
    { maxDepth: 3 },
    tie("atom"),
    fc.record({ type: fc.constantFrom("list", "vector"), items: fc.array(tie("datum"), { maxLength: 4 }) }),
    fc.record({ type: fc.constant("list"), items: fc.array(tie("datum"), { minLength: 1 }), tail: tie("atom") }),
  ),
}));

test("what is printed and saved reads back the same", () => {
  const property = fc.property(datum, (value) => {
    expect(readForms(decodeSavedFile(Buffer.from(`; saved\n${printDatum(value)}`)))).toMatchObject([value]);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test.each([
  [{ type: "string", value: 'é "a" \\ \n\x1b1' }, String.raw`"é \"a\" \\ \n\u001b1"`],
  [{ type: "symbol", name: "-1" }, String.raw`\-1`],
  [{ type: "symbol", name: "?a b" }, String.raw`\?a\ b`],
  [{ type: "symbol", name: "<=" }, "<="],
  [{ type: "list", items: [] }, "nil"],
])("%j is printed as %s", (value, printed) => {
  expect(printDatum(value)).toBe(printed);
});
