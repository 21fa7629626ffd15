import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDate } from "../../formats/dates.ts";

test.each([
  "Fri, 01 Mar 2024 10:00:00 +0000",
  "1 Mar 24 02:00:00 -0800",
  "1 Mar 124 10:00 UT",
  "Fri,  1 Mar 2024\r\n 10:00:00 -0000",
  "Fri, 1 Mar 2024 13:00:00 +0300 (GMT+03:00)",
  "Fri, 1 Mar 2024 11:00:00 (CET)",
  "Fri, 1 Mar 2024 12:00:00 MET DST",
  "Fri, 1 Mar 2024 12:00:00 GMT+2",
  "Fri, 1 Mar 2024 15:30 +530",
  "Fri, 1 Mar 2024 05:00:00 \u22120500",
  "Fri, 1 Mar 2024 10.00.00 GMT",
  "Fri, 1 Mar 2024 10:00:00 XYZ",
  "Mon, 1 Mar 2024 10:00:00 +0000 (added by a relay, 2 Dec)",
  "Thu, 29 Feb 2024 24:00:00 -1000",
  "Friday, 01-Mar-24 10:00:00 GMT",
  "Fri Mar  1 10:00:00 2024",
  "Fri Mar 1 05:00:00 EST 2024",
  "Fri Mar 01 11:00:00 +0100 2024",
  "Fri Mar 01 2024 11:00:00 GMT+0100 (Central European Standard Time)",
  "March 1st, 2024 at 2:00 p.m. +0400",
  "March 1, 2024 12:00 AM HST",
  "2024-03-01T10:00:00Z",
  "2024-03-01T15:30:00.000000+05:30",
  "2024-03-01 11:00:00 +0100 CET",
  "Fri, 2024/03/01 10:00",
  "20240301T100000Z",
  "20240301T1100+01",
  "01.03.2024 11:00 MEZ",
  "Fri, 03/01/2024 - 10:00",
  "2024年3月1日 19:00 JST",
  "Fr, 01 Mär 2024 11:00:00 +0100",
  "пт, 01 марта 2024 13:00:00 +0300",
  "1709287200",
  "1709287200000",
])("%j is ten o'clock on the first of March", (text) => {
  expect(parseDate(text)).toBe(Date.UTC(2024, 2, 1, 10));
});

test.each([
  ["Tue, 14 Jun 94 08:15:00 EDT", "1994-06-14T12:15:00Z"],
  ["Seg, 24 Set 2018 19:42:40 -0300", "2018-09-24T22:42:40Z"],
  ["mar, 2 abr 2024 10:00", "2024-04-02T10:00:00Z"],
  ["mar. 2 juil. 2024", "2024-07-02T00:00:00Z"],
  ["2024-03-01T10:00:00.25Z", "2024-03-01T10:00:00.250Z"],
  ["2016-12-31T23:59:60Z", "2017-01-01T00:00:00Z"],
  ["2024-03", "2024-03-01T00:00:00Z"],
  ["20240301", "2024-03-01T00:00:00Z"],
  ["25/03/2024", "2024-03-25T00:00:00Z"],
  ["3/25/2024", "2024-03-25T00:00:00Z"],
])("%j is %s", (text, instant) => {
  expect(parseDate(text)).toBe(Date.parse(instant));
});

test.each([
  "",
  "sometime last week",
  "10:00",
  "March 2024",
  "30 Feb 2024",
  "2024-13-01",
  "1 Mar 2024 25:00",
  "1 Mar 2024 10:61",
  "03/04/2024",
  "0000-00-00 00:00:00",
  "Mon, 01 Jan 0001 00:00:00 +0000",
  "Wed, 30 Nov -0001 00:00:00 +0000",
  "1 Mar 20240 10:00",
])("%j is no date", (text) => {
  expect(parseDate(text)).toBeNull();
});

test("any instant in any zone reads back from the standard forms", () => {
  const seconds = fc.integer({ min: 0, max: 4_000_000_000 });
  const property = fc.property(seconds, fc.integer({ min: -48, max: 56 }), (second, quarters) => {
    const local = new Date((second + quarters * 900) * 1000);
    const zone = (quarters < 0 ? "-" : "+") + new Date(Math.abs(quarters) * 900_000).toISOString().slice(11, 16);
    const forms = [local.toUTCString().replace("GMT", zone.replace(":", "")), local.toISOString().replace("Z", zone)];
    expect(forms.map(parseDate)).toEqual([second * 1000, second * 1000]);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("any text gives null or an instant with a four-digit year", () => {
  const scrap = fc.oneof(
    fc.constantFrom(..."mar t z pm est : - + / . ( )".split(" "), " "),
    fc.nat(99).map(String),
    fc.nat().map(String),
    fc.string(),
  );
  const property = fc.property(fc.constantFrom("", "1 Mar ", "2024-03-01T"), fc.array(scrap), (start, scraps) => {
    expect(new Date(parseDate(start + scraps.join("")) ?? 0).toISOString()).toMatch(/^\d{4}-/);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("a date in the standard form means the same with a comment after it", () => {
  const date = fc.date({ min: new Date("1970-01-02"), max: new Date("2200-01-01"), noInvalidDate: true });
  const zone = fc.constantFrom("GMT", "+0000", "-0330", "+0545", "+1400", "-1200");
  const isAlike = (when, name) => {
    const text = when.toUTCString().replace("GMT", name);
    expect(parseDate(text)).toBe(parseDate(`${text} (sent)`));
  };
  fc.assert(fc.property(date, zone, isAlike), { seed: 1, numRuns: 500 });
});
