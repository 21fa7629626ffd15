import { expect, test } from "vitest";
import { decodeWords } from "../../formats/encoded-words.ts";

test.each([
  ["a =?utf-8?q?b_c?= d", "a b c d"],
  ["Re:=?ISO-8859-1?Q?caf=e9?=!", "Re:café!"],
  ["=?utf-8?Q?=E2=82?= \t=?UTF-8?B?rA?=", "€"],
  ["=?latin1?q?=E9?= =?utf-8?q?=C3=A9?=", "éé"],
  ["=?utf-8*en?q?with space?=", "with space"],
  ["=?utf-8?q?Why??= =?utf-8?q?_How?_So?=", "Why? How? So"],
  ["=?utf-8?q??=a", "a"],
  ["=?x-unknown?q?caf=E9?=", "café"],
  ["=?iso-2022-jp?B?GyRCRnwbKEI=?= =?iso-2022-jp?B?GyRCS1wbKEI=?=", "日本"],
  ["=?utf-8?q?cut =?utf-8?q?whole?=", "=?utf-8?q?cut whole"],
  ["is 1+1=? or 2?=", "is 1+1=? or 2?="],
])("%s is %s", (header, text) => {
  expect(decodeWords(header)).toBe(text);
});
