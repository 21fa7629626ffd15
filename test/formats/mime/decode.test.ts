import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { limits } from "../../../formats/limits.ts";
import { decodeMessage } from "../../../formats/mime/decode.ts";
import { decode, multipart, part } from "./samples.ts";

const plain = (body) => part("text/plain", body);
const encoded = (encoding, body) => part("text/plain", body, `Content-Transfer-Encoding: ${encoding}`);

test("a plain message has text and decoded headers in order", async () => {
  expect(await decode("Subject: =?utf-8?q?caf=C3=A9?=\r\nX-A: 1\r\nx-a: 2\r\n 3\r\n\r\nOne\r\nTwo\r\n")).toEqual({
    text: "One\nTwo\n",
    html: null,
    blockedImages: 0,
    headers: [
      { name: "Subject", value: "café" },
      { name: "X-A", value: "1" },
      { name: "x-a", value: "2 3" },
    ],
    attachments: [],
    problems: [],
  });
});

test.each([
  ["nothing", "", ""],
  ["CR line ends", "Subject: a\r\rOne\rTwo", "One\nTwo"],
  ["windows-1252 as Latin-1", part("text/plain; charset=iso-8859-1", "\x93hi\x94"), "“hi”"],
  ["a charset with a comment", part("text/plain (a); charset=koi8-r (Cyrillic)", "\xc4\xc1"), "да"],
  ["a charset without its semicolon", part("text/plain charset=koi8-r", "\xc4\xc1"), "да"],
  ["a type without a subtype", part("text", "Hello"), "Hello"],
  ["quoted-printable", encoded("Quoted-Printable", "caf=c3=\r\n=A9 a= \nb="), "café ab"],
  ["base64", encoded("base64", "SGVs\r\nbG8"), "Hello"],
  ["base64 padded on each line", encoded("base64", "SGU=\nbGxv\nIQ==\n"), "Hello!"],
  ["uuencode", encoded("x-uuencode", "begin 644 a\n%2&5L;&\\`\n`\nend\n"), "Hello"],
  [
    "flowed",
    part("text/plain; format=flowed", "a \nb\n> c \n> d \n>> e\n From f \n-- \ng\n"),
    "a b\n> c d \n>> e\nFrom f \n-- \ng\n",
  ],
  ["flowed with delsp", part("text/plain; Format=Flowed; DelSp=Yes", "ab \ncd\n"), "abcd\n"],
  ["several parts", multipart("mixed", [plain("One"), "\nTwo"]), "One\n\nTwo"],
  ["a boundary that starts another", multipart("mixed", [multipart("mixed", [plain("One")], "b1")], "b"), "One"],
  ["an unindented boundary", 'Content-Type: multipart/mixed;\nboundary="b"\n\n--b \n\nOne\n--b--', "One"],
  ["a badly folded header", "Subject: a\nb\nFrom: c\n\nOne", "One"],
  ["an empty plain alternative", multipart("alternative", [plain(" "), part("text/html", "<p>One")]), "One"],
])("reads %s", async (_, message, text) => {
  expect(await decode(message)).toMatchObject({ text, problems: [] });
});

test("alternatives give the text and the HTML, and a footer follows both", async () => {
  const letter = multipart("alternative", [plain("Plain"), part("text/html", "<p>Rich</p>")]);
  expect(await decode(multipart("mixed", [letter, plain("<footer>")]))).toMatchObject({
    text: "Plain\n\n<footer>",
    html: "<p>Rich</p>\n<pre>&lt;footer&gt;</pre>",
    attachments: [],
  });
});

test("a forwarded message is read in place, with its files", async () => {
  const inner = `Subject: =?utf-8?q?Old?=\n${multipart("mixed", [plain("Inner"), part("image/png", "x")], "in")}`;
  const forward = part(
    "message/rfc822",
    btoa(inner),
    "Content-Disposition: attachment",
    "Content-Transfer-Encoding: base64",
  );
  const { text, attachments } = await decode(multipart("mixed", [plain("Look"), forward]));
  expect(text).toBe("Look\n\nSubject: Old\n\nInner");
  expect(attachments.map(({ filename }) => filename)).toEqual(["attachment-1.eml", "attachment-2.png"]);
});

test("the parts of a digest are messages", async () => {
  const digest = multipart("digest", ["\nFrom: Ada\nX-Junk: 1\n\nOne", "\nFrom: Ben\n\nTwo"]);
  expect(await decode(digest)).toMatchObject({ text: "From: Ada\n\nOne\n\nFrom: Ben\n\nTwo", attachments: [] });
});

describe("damage keeps the text and is named", () => {
  const nest = (wrap) => Array.from({ length: 500 }).reduce((inner, _, level) => wrap(inner, level), plain("Hello"));
  test.each([
    ["no closing boundary", part("multipart/mixed; boundary=b", "--b\n\nHello"), /no closing boundary/],
    [
      "no boundary parameter",
      part("multipart/mixed", `--b\n${encoded("base64", "SGVsbG8=")}\n--b--`),
      /names no boundary/,
    ],
    ["no delimiter", part("multipart/mixed; boundary=b", "Hello"), /"b" is not in its body/],
    [
      "one boundary used twice",
      multipart("mixed", [multipart("mixed", [plain("a")]), plain("Hello")]),
      /not in its body/,
    ],
    ["a part without a head", multipart("mixed", ["Hello there\n\nAda"]), /empty line/],
    ["no empty line", "Subject: a\nHello there\n", /empty line/],
    ["text that claims to be base64", encoded("base64", "Hello there\n"), /plain text/],
    ["junk in base64", encoded("base64", "SGV!sbG8=\n"), /stray characters/],
    ["base64 cut short", encoded("base64", "SGVsbG8hI"), /cut short/],
    ["a stray equals sign", encoded("quoted-printable", "x=y Hell=6F"), /stray "="/],
    ["an unknown encoding", encoded("rot0", "Hello"), /"rot0"/],
    ["deep multiparts", nest((inner, level) => multipart("mixed", [inner], `b${level}`)), /nested too deeply/],
    ["deep forwards", nest((inner) => part("message/rfc822", inner)), /nested too deeply/],
    ["too many parts", multipart("mixed", [...Array(limits.mimeParts + 5).fill("\nx"), "\nHello"]), /parts/],
    ["a huge head", `X-A: ${"a".repeat(limits.headBytes)}\n\nHello`, /first 1 MB/],
  ])("%s", async (_, message, problem) => {
    const { text, problems } = await decode(message);
    expect(text).toContain("Hello");
    expect(problems.join("\n")).toMatch(problem);
  });

  test("a list's footer after base64", async () => {
    expect((await decode(encoded("base64", "SGVsbG8h\n____\nThe list\n"))).text).toBe("Hello!\n____\nThe list\n");
  });
});

test("any mixture of MIME fragments decodes", async () => {
  // oxfmt-ignore
  const fragment = fc.constantFrom(
    "\n", "\r\n", "\n\n", "--b", "--", "=", '"', ";", "\xff", "\0", "SGVsbG8=", "<p>", "<table>", "<a href=", "; name*0*=x''%",
    "Content-Type: multipart/mixed; boundary=b\n", "Content-Type: multipart/alternative\n", "Content-Type: text/html\n",
    "Content-Type: message/rfc822\n", "Content-Type: a/b", "Content-Transfer-Encoding: base64\n",
    "Content-Transfer-Encoding: quoted-printable\n", "Content-Disposition: attachment; filename=", "../",
  );
  const property = fc.asyncProperty(fc.array(fragment, { size: "medium" }), async (fragments) => {
    const raw = new Uint8Array(Buffer.from(fragments.join(""), "latin1"));
    const { text, attachments } = await decodeMessage(raw, { remoteImages: false });
    expect(text).not.toContain("\r");
    for (const { filename, contentType } of attachments) {
      expect(filename).toMatch(/^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u);
      expect(contentType).toMatch(/^[\w.+-]+\/[\w.+-]+$/);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
