import fc from "fast-check";
import { expect, test } from "vitest";
import { unquoteFromLines } from "../../formats/mbox/message.ts";
import { splitMbox, startOfMbox } from "../../formats/mbox/split.ts";

const FROM = "From ada@example.org Mon Mar  4 09:00:00 2024\n";

function split(text, chunkBytes) {
  const bytes = Buffer.from(text, "latin1");
  const source = { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
  return Array.from(splitMbox(source, startOfMbox(source), chunkBytes), ({ offset, length, finished }) => ({
    text: text.slice(offset, offset + length),
    finished,
  }));
}

const texts = (text, chunkBytes) => split(text, chunkBytes).map((found) => found.text);

test.each([
  "From - Fri Mar 01 10:00:00 2024",
  "From ada at example.org  Fri Mar  1 10:00:00 2024",
  "From 179@xxx Fri Mar 01 10:00:00 +0000 2024",
  "From ada@example.org Fri Mar  1 10:00 MET DST 2024",
  "From ada@example.org Fri Mar  1 10:00:00 2024 -0500",
  "From ada@example.org Fri, 01 Mar 2024 10:00:00 +0100 (CET)",
  "From ada@example.org 2024-03-01T10:00:00Z",
  "From ada@example.org ven. mars  1 10:00:00 2024",
  'From "Ada T"@example.org Fri Mar  1 10:00:00 2024 remote from relay',
  "From  Fri Mar  1 10:00:00 2024",
  "From MAILER-DAEMON",
  "From ada@example.org",
  "From ",
])("%j starts a message", (line) => {
  expect(texts(`${FROM}A: 1\n\none\n\n${line}\nB: 2\n\ntwo\n\n`)).toEqual(["A: 1\n\none\n", "B: 2\n\ntwo\n"]);
});

test.each([
  "From next week we open at nine.\nNote: the side door stays shut.",
  "From 9:00 to 17:00 in 2024\nNote: bring lunch",
  "From ada@example.org:\nSubject: what she wrote",
  "From Mar 1 10:00 we are open\nNote: bring lunch",
  `${FROM}is what a separator looks like`,
])("%j is prose", (prose) => {
  expect(texts(`${FROM}A: 1\n\none\n\n${prose}\n\n`)).toEqual([`A: 1\n\none\n\n${prose}\n`]);
});

test("a dated separator needs no empty line before it", () => {
  expect(texts(`${FROM}A: 1\n\none\n${FROM}B: 2\n\ntwo\n`)).toEqual(["A: 1\n\none\n", "B: 2\n\ntwo\n"]);
});

test("a byte order mark and empty lines may come first", () => {
  expect(texts(`\xef\xbb\xbf\r\n\n${FROM}A: 1\n\none\n\n`)).toEqual(["A: 1\n\none\n"]);
});

test.each([0, 2, 9, 60, 5000, 1e15])("a wrong Content-Length of %d is ignored", (length) => {
  const first = `Content-Length: ${length}\n\none\n`;
  expect(texts(`${FROM}${first}\n${FROM}B: 2\n\ntwo two two\n\n`)).toEqual([first, "B: 2\n\ntwo two two\n"]);
});

test.each([
  ["A: 1\n\none\n\n", true],
  ["A: 1\r\n\r\none\r\n\r\n", true],
  ["Content-Length: 4\n\none\n", true],
  ["Content-Length: 40\n\none\n\n", false],
  ["A: 1\n\none\n", false],
  ["A: 1\n\non", false],
  ["A: 1\n\n", false],
  ["A: 1\n", false],
])("a file that ends in %j is finished: %s", (last, finished) => {
  expect(split(FROM + last)).toMatchObject([{ finished }]);
});

test("a separator with no head yet ends the message before it, and is none itself", () => {
  expect(split(`${FROM}A: 1\n\none\n\n${FROM}Subj`)).toEqual([{ text: "A: 1\n\none\n", finished: true }]);
});

test("in a message that Gnus filed, only separators were quoted", () => {
  const stored = Buffer.from(`A: 1\n\n>From here\n>${FROM}`);
  expect(unquoteFromLines(stored, new Map([["x-gnus-newsgroup", ["kiln:1"]]])).toString()).toBe(
    `A: 1\n\n>From here\n${FROM}`,
  );
});

const lines = fc.array(fc.constantFrom("\n", "text\n", "From here\n", ">From there\n", "B: 2\n", "a >From b\n", FROM));
const chunkBytes = fc.integer({ min: 1, max: 200 });

test("any chunking gives back the messages that were written, quoted or with their length", () => {
  const written = fc.array(fc.tuple(lines, fc.boolean()), { maxLength: 6 });
  const property = fc.property(written, fc.constantFrom("\n", "\r\n"), chunkBytes, (drafts, newline, chunk) => {
    const ended = (text) => text.replaceAll("\n", newline);
    const messages = drafts.map(([parts, counted]) => {
      const body = ended(parts.filter((part) => !counted || !part.startsWith(">")).join(""));
      const text = ended(counted ? `Content-Length: ${body.length}\n\n` : "A: 1\n\n") + body;
      return { text, stored: counted ? text : text.replace(/^>*From /gm, ">$&") };
    });
    const file = messages.map(({ stored }) => ended(FROM) + stored + newline).join("");
    const found = texts(file, chunk).map((text) => unquoteFromLines(Buffer.from(text), new Map()).toString());
    expect(found).toEqual(messages.map(({ text }) => text));
  });
  fc.assert(property, { seed: 4155, numRuns: 500 });
});

test("any chunking splits a damaged file in the same way", () => {
  const scraps = fc.array(fc.constantFrom("\n", "\r\n", "From ", "x", "B: 2\n", "Content-Length: 7\n\n", FROM), {
    size: "medium",
  });
  const property = fc.property(scraps, chunkBytes, (parts, chunk) => {
    const file = `${FROM}A: 1\n${parts.join("")}`;
    expect(split(file, chunk)).toEqual(split(file, file.length));
  });
  fc.assert(property, { seed: 4155, numRuns: 500 });
});
