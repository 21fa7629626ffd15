import fc from "fast-check";
import { expect, test } from "vitest";
import { parseHead } from "../../formats/head.ts";
import { limits } from "../../formats/limits.ts";
import { overviewOf, parseOverview } from "../../formats/overview.ts";
import { message } from "../support/messages.ts";

const overview = (text) => parseOverview(Buffer.from(text));

test("an overview holds what a summary shows", () => {
  const text = message("b", {
    Subject: "=?utf-8?q?caf=C3=A9=0Aau?=\n lait",
    References: "<a@example.org>",
    To: "ben@example.org\nTo: cy@example.org",
    "Archived-At": "<https://example.org/\n b>",
    body: "One\nTwo",
  });
  expect(overview(text)).toEqual({
    messageId: "<b@example.org>",
    subject: "café au lait",
    from: "Ada <ada@example.org>",
    author: { name: "Ada", address: "ada@example.org" },
    date: Date.UTC(2024, 2, 4, 9),
    references: ["<a@example.org>"],
    link: "https://example.org/b",
    extra: { to: "ben@example.org, cy@example.org" },
    lines: 2,
    bytes: text.length,
    chars: 7,
  });
});

test("without a usable Date, the time of delivery stands in", () => {
  const text = message("a", { Date: "soon", Received: "from a; by b; 5 Mar 2024 10:00 +0000" });
  expect(overview(text).date).toBe(Date.UTC(2024, 2, 5, 10));
  expect(overview(message("a", { Date: null })).date).toBeNull();
});

test("only a web page is a link", () => {
  expect(overview(message("a", { "Archived-At": "<javascript:go()>" })).link).toBeNull();
});

test("an invented id depends on the body, and not on how a mailbox stores the message", () => {
  const id = (headers) => overview(message("a", { "Message-ID": null, ...headers })).messageId;
  expect(id({ body: ">From one\r\n\r\n", Status: "RO" })).toBe(id({ body: "From one\n" }));
  expect(id({ body: "From two\n" })).not.toBe(id({ body: "From one\n" }));
});

// Quadratic work on a megabyte would take minutes, and so fail by never ending.
test.each(["@", "<", "(", '"\\', "(\\", "=?a?q?", "from ", ",", " \n ", "a;"])(
  "headers full of %j are cut to size",
  (unit) => {
    for (const name of ["From", "Subject", "Message-ID", "References", "In-Reply-To", "Archived-At", "Received"]) {
      const found = overview(`${name}: ${unit.repeat(1_000_000 / unit.length)} x\n\n`);
      expect(JSON.stringify(found).length).toBeLessThan(limits.headerChars * 6);
    }
  },
);

test("any mixture of header fragments gives one-line fields and an id", () => {
  const name = fc.constantFrom("From", "Subject", "Message-ID", "References", "In-Reply-To", "To", "Date");
  const piece = fc.constantFrom(
    ...'<>()"\\@, \t\r\0\x1b\xff'.split(""),
    "\n ",
    "a",
    "=?utf-8?q?",
    "=?utf-16?b?",
    "=0A",
    "?=",
  );
  const field = fc
    .tuple(name, fc.array(piece, { maxLength: 20 }))
    .map(([key, pieces]) => `${key}: ${pieces.join("")}\n`);
  const property = fc.property(fc.array(field), fc.uint8Array(), (fields, rest) => {
    const { subject, from, author, messageId, references } = parseOverview(
      Buffer.concat([Buffer.from(fields.join(""), "latin1"), rest]),
    );
    expect(subject + from + author.name + author.address).not.toMatch(/[\x00-\x1f]/);
    for (const id of [messageId, ...references]) expect(id).toMatch(/^<[^<>\s\x00-\x1f]+>$/);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("reading only the headers that an overview needs gives the same as reading all", () => {
  const names = ["From", "TO", "cc", "Date", "Subject", "Message-Id", "References", "In-Reply-To", "Archived-At"];
  const more = ["Injection-Date", "Received", "Newsgroups", "Keywords", "Xref", "X-To", "Topic", " To", "name=To"];
  const value = fc.constantFrom("<a@b>", "<c@d>\n <e@f>", "4 Mar 2024 09:00 +0100", "https://example.org/", "\xe9");
  const line = fc.tuple(fc.constantFrom(...names, ...more), fc.constantFrom(":", ": ", " : "), value);
  const agrees = (lines) => {
    const raw = Buffer.from(lines.map((parts) => `${parts.join("")}\n`).join(""), "latin1");
    const size = { lines: 0, bytes: raw.length, chars: 0 };
    expect(parseOverview(raw)).toEqual(overviewOf(parseHead(raw), size, Buffer.alloc(0)));
  };
  fc.assert(fc.property(fc.array(line), agrees), { seed: 1, numRuns: 1000 });
});
