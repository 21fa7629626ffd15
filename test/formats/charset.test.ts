import { expect, test } from "vitest";
import { decodeText } from "../../formats/charset.ts";
import { decodeSavedFile } from "../../formats/saved-file.ts";

const utf8 = (text) => Buffer.from(text).toString("latin1");

test.each([
  ["iso-8859-1", "\x80\xe9", "€é"],
  ["us-ascii", utf8("façade"), "façade"],
  ["utf-8", "caf\xe9", "café"],
  ["utf-8", utf8("день").slice(0, -1), "ден\ufffd"],
  ["", "caf\xe9", "café"],
  ["unknown-8bit", "caf\xe9", "café"],
  ["constructor", "caf\xe9", "café"],
  ["hex", "ab", "ab"],
  ["'KOI8-R' ", "\xc4\xc1", "да"],
  ["koi8-r", "\xc5\xa3", "её"],
  ["iso-8859-15", utf8("Grüße"), "Grüße"],
  ["gb2312", utf8("你好世界"), "你好世界"],
  ["gb2312", "\xc4\xe3\xba\xc3", "你好"],
  ["x-cp1251", "\xe4\xe0", "да"],
  ["iso-2022-jp", "\x1b$BF|K\\\x1b(B", "日本"],
  ["iso-2022-jp-2", "\x1b$BF|K\\\x1b(B", "日本"],
  ["", "\x1b$BF|K\\\x1b(B", "日本"],
  ["unicode-1-1-utf-7", "caf+AOk-", "café"],
  ["utf-16", "plain", "plain"],
  ["utf-16be", "\x4e\x2d", "中"],
  ["us-ascii", "\xff\xfeh\0i\0", "hi"],
  ["koi8-r", utf8("\ufeffé"), "é"],
])("text labelled %j: %j", (label, bytes, text) => {
  expect(decodeText(new Uint8Array(Buffer.from(bytes, "latin1")), label)).toBe(text);
});

test.each([
  ["UTF-8 with a mark", Buffer.from("\ufeffcafé\r\n")],
  ["Latin-1", Buffer.from("café\r", "latin1")],
  ["UTF-16LE", Buffer.from("café\r\n", "utf16le")],
  ["UTF-16BE with a mark", Buffer.from("\ufeffcafé\n", "utf16le").swap16()],
])("a file saved as %s", (_, bytes) => {
  expect(decodeSavedFile(bytes)).toBe("café\n");
});
