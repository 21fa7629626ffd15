import { expect, test } from "vitest";
import { findBody, parseHead } from "../../formats/head.ts";

test.each([
  ["folded and repeated headers", "A: 1\r\n\t2\r\na:3\r\n\r\nB: body", { a: ["1 2", "3"] }],
  ["lines that are no header", "From ada Fri 10:00\njunk\nA : 1\n: 2", { a: ["1"] }],
  ["a byte order mark", "\xef\xbb\xbfA: 1\n", { a: ["1"] }],
  ["CR line ends", "A: 1\rB: 2\r\rC: body", { a: ["1"], b: ["2"] }],
  ["8-bit text", "A: \xc4\xc1\nB: \xc3\xa9\nC: charset=koi8-r", { a: ["да"], b: ["é"], c: ["charset=koi8-r"] }],
  ["8-bit text over a UTF-16 body", "A: \xe9\nB: charset=utf-16", { a: ["é"], b: ["charset=utf-16"] }],
  ["raw Japanese", "A: \x1b$BF|K\\\x1b(B", { a: ["日本"] }],
  ["no head", "\nA: body", {}],
])("reads %s", (_, text, headers) => {
  expect(Object.fromEntries(parseHead(Buffer.from(text, "latin1")))).toEqual(headers);
});

test.each([
  ["A: 1\n\nb", 5, 6],
  ["A: 1\r\n\r\nb", 6, 8],
  ["A: 1\n", 5, 5],
  ["", 0, 0],
])("finds the body of %j", (text, headEnd, bodyStart) => {
  expect(findBody(Buffer.from(text))).toEqual({ headEnd, bodyStart });
});
