import fc from "fast-check";
import { expect, test } from "vitest";
import { parseHead } from "../../formats/head.ts";
import { filingsOf } from "../../formats/mbox/filing.ts";
import { unquoteFromLines } from "../../formats/mbox/message.ts";
import { printFiledEntry, printMboxEntry } from "../../formats/mbox/print.ts";
import { splitMbox } from "../../formats/mbox/split.ts";
import { marksOfStatus } from "../../formats/mbox/status.ts";
import { sourceOf } from "../support/local-stores.ts";

const FROM = "From ada@example.org Mon Mar  4 09:00:00 2024\n";
const FILING = { header: "X-Gnus-Newsgroup", group: "kiln", number: 7 };
const filed = (text, marks = []) => printFiledEntry(Buffer.from(text, "latin1"), marks, FILING, 0).toString("latin1");
const plain = (text) => printMboxEntry(Buffer.from(text, "latin1"), 0).toString("latin1");

function read(text) {
  const source = sourceOf(text);
  return Array.from(splitMbox(source, 0), ({ offset, length }) => {
    const head = parseHead(source.read(offset, length));
    return { head, text: unquoteFromLines(source.read(offset, length), head).toString("latin1") };
  });
}

test.each([
  ["Status: O", []],
  ["Status: RO\nX-Status: ADF", ["read", "reply", "tick", "deleted"]],
  ["Status: Resolved\nX-Status: Done", []],
  [
    "X-RMAIL-ATTRIBUTES: A--F-S--\nX-RMAIL-KEYWORDS: a, b c",
    ["reply", "save", "forward", "read", "label:a", "label:b c"],
  ],
  ["Status: RO\nX-RMAIL-ATTRIBUTES: -D----U-", ["deleted"]],
  ["X-Mozilla-Status: 1005\nX-Mozilla-Keys: work   ", ["read", "tick", "forward", "label:work"]],
  ["X-Keywords: a b\nX-Label: c d", ["label:a", "label:b", "label:c d"]],
  ["X-Gmail-Labels: Opened,Starred,=?UTF-8?Q?Caf=C3=A9?=", ["read", "tick", "label:Café"]],
])("%j gives the marks %j", (head, marks) => {
  expect(marksOfStatus(parseHead(Buffer.from(head)))).toEqual(marks);
});

test("a filed message has the marks and place that it is given, whatever its own headers claim", () => {
  const claims = "X-Status: D\nX-Gnus-Newsgroup : other:1 x\nX-Label: old\n\nText\n";
  const marks = ["read", "tick", "forward", "label:two words"];
  const [{ head }] = read(filed(claims, [...marks, "label:a\nX-Status: D", "dormant"]));
  expect([marksOfStatus(head).sort(), [...filingsOf(head)]]).toEqual([marks.sort(), [["kiln", 7]]]);
});

test.each(["A: b\n c\n", "", "No header\n"])("the filing is the second header, where Gnus finds it: %j", (head) => {
  expect([...read(filed(`${head}\nText\n`))[0].head.keys()][1]).toBe("x-gnus-newsgroup");
});

test("CRLF becomes LF unless the body is binary, and an envelope line becomes a header", () => {
  const binary = "Content-Transfer-Encoding: binary";
  const texts = ["A: b\r\n\r\nc\r\n", `${binary}\r\n\r\nc\r\n`, `${FROM}A: b\n\nc`];
  expect(read(texts.map(plain).join("")).map(({ text }) => text)).toEqual([
    "A: b\n\nc\n",
    `${binary}\n\nc\r\n`,
    `X-From-Line: ${FROM.slice(5)}A: b\n\nc\n`,
  ]);
});

const pieces = fc.constantFrom(
  FROM,
  "From ",
  ">",
  "\n",
  "\r",
  " ",
  "A: b\n",
  "Content-Length: 0\n",
  "\xe9",
  "\xef\xbb\xbf",
);
const junk = fc.array(
  fc.array(pieces, { maxLength: 12 }).map((parts) => parts.join("")),
  { maxLength: 4 },
);

test.each([filed, plain])("any bytes stay one message, and any body comes back as it was", (print) => {
  const check = (texts) => {
    expect(read(texts.map((text) => print(text)).join(""))).toHaveLength(texts.length);
    const found = read(texts.map((body) => print(`A: b\n\n${body}\n`)).join(""));
    expect(found.map(({ text }) => text.slice(text.indexOf("\n\n") + 2, -1))).toEqual(texts);
  };
  fc.assert(fc.property(junk, check), { seed: 4155, numRuns: 500 });
});
