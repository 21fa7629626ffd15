import { expect, test } from "vitest";
import { parseNovLine, parseXref } from "../../formats/nov.ts";

test("a line gives its number and overview, each field in its own charset", () => {
  const fields = [3e9, "Caf\xe9", "Zo\xc3\xab <zoe@example.org>", "4 Mar 2024 09:00 GMT", "<b@x>", "<a@x>", 420, 7];
  expect(parseNovLine([...fields, "", "Xref: host a.b:3"].join("\t"))).toMatchObject({
    number: 3_000_000_000,
    overview: {
      subject: "Café",
      author: { name: "Zoë", address: "zoe@example.org" },
      date: Date.UTC(2024, 2, 4, 9),
      messageId: "<b@x>",
      references: ["<a@x>"],
      bytes: 420,
      lines: 7,
      extra: { xref: "host a.b:3" },
    },
  });
});

test.each([
  ["x\ts\tf\td\t<a@x>", /no article number/],
  ["0\ts\tf\td\t<a@x>", /no article number/],
  ["99999999999999999999\ts\tf\td\t<a@x>", /no article number/],
  ["5\ts", /article 5 is cut short/],
  ["5\ta\ttab\tf\t4 Mar 2024\t<a@x>", /"4 Mar 2024" for a Message-ID/],
])("%j is refused", (line, complaint) => {
  expect(() => parseNovLine(line)).toThrow(complaint);
});

test("an Xref gives the number in each group", () => {
  expect(Object.fromEntries(parseXref("host a.b:3  c.d:4294967297 junk:"))).toEqual({ "a.b": 3, "c.d": 4_294_967_297 });
});
