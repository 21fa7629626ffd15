import fc from "fast-check";
import { expect, test } from "vitest";
import { FormatError } from "../../formats/errors.ts";
import {
  contains,
  countOf,
  fromNumbers,
  fromSpans,
  intersect,
  numbersOf,
  parseRange,
  printRange,
  subtract,
  union,
} from "../../formats/ranges.ts";

const ALL = Array.from({ length: 60 }, (_, index) => index + 1);
const spans = fc.array(
  fc.tuple(fc.integer({ min: 1, max: 50 }), fc.integer({ min: -2, max: 8 })).map(([low, more]) => [low, low + more]),
);
const setOf = (list) => new Set(ALL.filter((number) => list.some(([low, high]) => low <= number && number <= high)));

function expectToHold(range, numbers) {
  expect([...numbersOf(range)]).toEqual(numbers);
  expect(ALL.filter((number) => contains(range, number))).toEqual(numbers);
  expect(countOf(range)).toBe(numbers.length);
  expect(range).toHaveLength(numbers.filter((number) => !numbers.includes(number - 1)).length);
  expect(parseRange(printRange(range))).toEqual(range);
  expect(fromNumbers(numbers.toReversed())).toEqual(range);
}

test.each([
  ["union", union, (inA, inB) => inA || inB],
  ["subtract", subtract, (inA, inB) => inA && !inB],
  ["intersect", intersect, (inA, inB) => inA && inB],
])("%s agrees with sets", (_, operation, keeps) => {
  const property = fc.property(spans, spans, (a, b) => {
    const [setA, setB] = [setOf(a), setOf(b)];
    expectToHold(
      operation(fromSpans(a), fromSpans(b)),
      ALL.filter((number) => keeps(setA.has(number), setB.has(number))),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  [" ", ""],
  ["9, 1 - 3,2-5,6\n", "1-6,9"],
  ["4-4", "4"],
])("%j is read as %j", (text, printed) => {
  expect(printRange(parseRange(text))).toBe(printed);
});

test.each([
  ["1,,2", /not a number/],
  ["1e3", /not a number/],
  ["-1", /not a number/],
  ["0-4", /start at 1/],
  ["5-2", /backwards/],
  ["1-9007199254740992", /too large/],
])("%j is refused", (text, cause) => {
  expect(() => parseRange(text)).toThrow(FormatError);
  expect(() => parseRange(text)).toThrow(cause);
});

test("a vast range is never walked", () => {
  const rest = subtract(parseRange("1-9007199254740991"), parseRange("2"));
  expect([printRange(rest), countOf(rest)]).toEqual(["1,3-9007199254740991", 9007199254740990]);
});
