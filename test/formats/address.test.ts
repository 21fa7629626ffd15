import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAuthor } from "../../formats/address.ts";

const ADA = "ada@example.org";

test.each([
  ["", "", ""],
  [ADA, "", ADA],
  [`<${ADA}>`, "", ADA],
  [`"Tester, \\"Ada\\" (Sales)" <${ADA}>`, 'Tester, "Ada" (Sales)', ADA],
  [`Tester, Ada <${ADA}>`, "Tester, Ada", ADA],
  [`"'Ada'" <${ADA}>`, "Ada", ADA],
  [`"Ada <${ADA}>`, '"Ada', ADA],
  [`"ben@example.org", via list <${ADA}>`, "ben@example.org, via list", ADA],
  [`=?utf-8?q?M=C3=BCller,_=3CAda=3E?= <${ADA}>`, "Müller, <Ada>", ADA],
  [`=?utf-8?q?Ada_=3Cada=40example.org=3E?=`, "Ada", ADA],
  [`${ADA} (Ada (Sales))`, "Ada (Sales)", ADA],
  [`<${ADA}> (Ada)`, "Ada", ADA],
  [`Ada <Sales> <${ADA}>`, "Ada <Sales>", ADA],
  [`Ada ${ADA}`, "Ada", ADA],
  [`Ada <${ADA}`, "Ada", ADA],
  [`Ada <mailto:${ADA}>`, "Ada", ADA],
  [`Ada <@relay.example.org:${ADA}>`, "Ada", ADA],
  [`${ADA}, Ben <ben@example.org>`, "", ADA],
  ["ada at example.org (Ada)", "Ada", ADA],
  ["Ada <ada at example.org>", "Ada", ADA],
  ["hub!leaf!ada (Ada)", "Ada", "hub!leaf!ada"],
  ["root (Cron Daemon)", "Cron Daemon", "root"],
  ["Mail Delivery <>", "Mail Delivery", ""],
  ["Ada Tester", "Ada Tester", ""],
  ["Ada Tester (Sales)", "Ada Tester", ""],
])("%s", (header, name, address) => {
  expect(parseAuthor(header)).toEqual({ name, address });
});

test("a plain author is read the same with a space after it", () => {
  const author = fc.stringMatching(/^(([\w.-]{1,5} ){0,3}<[\w.+-]{1,6}@[\w.-]{1,6}>|[\w.+-]{1,6}@[\w.-]{1,6})$/);
  const isAlike = (text) => {
    expect(parseAuthor(text)).toEqual(parseAuthor(`${text} `));
  };
  fc.assert(fc.property(author, isAlike), { seed: 1, numRuns: 2000 });
});
