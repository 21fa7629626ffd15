import { expect, test } from "vitest";
import { ruleIds } from "../../../formats/score/edit.ts";
import { parseScoreFile } from "../../../formats/score/parse.ts";
import { dayNumber, keepUp } from "../../../formats/score/upkeep.ts";

const FILE = `(("from" ; people
  ("Ada" 10)
  ("Bo" 20 92 e)
  ("Cy" 30 93)))
`;
const kept = (text, more = {}) =>
  keepUp(text, { today: 100, matched: new Set(), expiryDays: 7, decay: false, ...more });

test("days are local, and counted as Gnus does", () => {
  expect(dayNumber(new Date(1970, 0, 1).getTime())).toBe(719_163);
  expect(dayNumber(new Date(2024, 2, 4, 23, 59).getTime())).toBe(738_949);
});

test("an unused entry goes once it is older than the expiry", () => {
  expect(kept(FILE)).toBe(FILE.replace('  ("Bo" 20 92 e)\n', ""));
  expect(kept(FILE, { expiryDays: null })).toBe(FILE);
  expect(kept(FILE, { today: 99 })).toBe(FILE);
});

test("temporary entries that matched are renewed, however old", () => {
  const matched = new Set(ruleIds(parseScoreFile("a.SCORE", FILE).rules));
  expect(kept(FILE, { matched })).toBe(FILE.replace(/9\d/g, "100"));
});

test.each([FILE.replace("((", "((read-only t) ("), FILE.slice(0, -2), "", '(("from" ("Ada" 10)))'])(
  "%j is left alone",
  (text) => {
    expect(kept(text, { decay: true })).toBe(text);
  },
);

test("the first decay only notes the day, and none follows on that day", () => {
  const noted = kept(FILE, { decay: true, expiryDays: null });
  expect(noted).toBe(FILE.replace("93)))", "93))\n (decay 100))"));
  expect(kept(noted, { decay: true, expiryDays: null })).toBe(noted);
});

// The values of Gnus 5.13.
test.each([
  [3, 1, 0],
  [-4, 1, -1],
  [60, 1, 57],
  [61, 1, 57],
  [-61, 1, -58],
  [-101, 1, -96],
  ["nil", 1, 950],
  [1000, 3, 856],
  [-1000, 700_000, 0],
  [10, -1, 10],
])("a temporary score of %s decays in %i days to %i", (score, days, left) => {
  const file = (value, day) => `(("from" ("Ada" 50) ("Bo" ${value} 99)) (decay ${day}))`;
  expect(kept(file(score, 100 - days), { decay: true })).toBe(file(left, 100));
  expect(kept(file(score, 100 - days))).toBe(file(score, 100 - days));
});

test("the decay day goes with the last temporary entry", () => {
  expect(kept('(("from" ("Ada" 50) ("Bo" 5 1)) (decay 99))', { decay: true })).toBe('(("from" ("Ada" 50)))');
});
