import fc from "fast-check";
import { expect, test } from "vitest";
import { splitDigest } from "../../formats/digest.ts";
import { message } from "../support/messages.ts";

const [a, b] = [message("a"), message("b")];
const [TOP, RULE] = [`${"-".repeat(70)}\n\n`, `\n${"-".repeat(30)}\n\n`];
const within = (body, type = "text/plain", more = {}) =>
  splitDigest(Buffer.from(message("outer", { "Content-Type": type, ...more, body })), new Set()).map(String);

test("an RFC 1153 digest loses its preamble and trailer, but not a rule that an author drew", () => {
  const ruled = message("a", { body: `Above\n${RULE}Below, voilà\n` });
  const ending = `Subject: Digest Footer\n\nLeave the list\n${RULE}End of Kiln Digest, Vol 1\n*************\n`;
  expect(within(`Topics\n\n${TOP}${ruled}${RULE}${b}${RULE}${ending}`)).toEqual([ruled, b]);
});

test("a message in a plain digest is in the digest's charset, and its stuffed hyphens are restored", () => {
  const latin = message("a", { "Content-Type": "text/plain; charset=latin1", body: "Café\n- --\nAda\n" });
  const [found] = within(TOP + latin, "text/plain; charset=utf-8");
  expect([found.match(/charset=.*/g), found.split("\n\n")[1]]).toEqual([["charset=utf-8"], "Café\n--\nAda\n"]);
});

test("a MIME digest gives its messages, also from within another multipart", () => {
  const inner = `Content-Type: multipart/digest; boundary=i\n\n--i\n\n${a}\n--i\n\n${b}\n--i--\n`;
  expect(within(`--o\n\nTopics\n--o\n${inner}\n--o\n\nFooter\n--o--\n`, "multipart/mixed; boundary=o")).toEqual([a, b]);
});

test("a forwarded message is found as a part, encoded or not, and in text", () => {
  expect(within(a, "message/rfc822")).toEqual([a]);
  expect(within(btoa(a), "message/global", { "Content-Transfer-Encoding": "base64" })).toEqual([a]);
  const [start, end] = ["Start", "End"].map((word) => `------- ${word} of forwarded message -------\n`);
  expect(within(`Look:\n${start}${a}${end}Bye\n`)).toEqual([a]);
  expect(within(`Look:\n\n---------- Forwarded message ---------\n${a}`)).toEqual([a]);
  expect(within(`No forward here.\n${RULE}Ada\n`)).toEqual([]);
});

test("any mixture of pieces gives messages that are not empty and no larger than their source allows", () => {
  const pieces = [a, TOP, RULE, "\n", "\r", "--x\n", "--x--\n", "End of it\n", "-- Forwarded --\n", "\0", "é"];
  const types = ["text/plain", "multipart/digest; boundary=x", "multipart/mixed", "message/rfc822"];
  const piece = fc.constantFrom(...pieces, ...types.map((type) => `Content-Type: ${type}\n\n`));
  const check = (parts, type) => {
    const found = within(parts.join(""), type);
    expect(found).not.toContain("");
    expect(found.join("").length).toBeLessThanOrEqual(parts.join("").length + found.length);
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 30, size: "max" }), fc.constantFrom(...types), check), {
    seed: 1153,
    numRuns: 1000,
  });
});
