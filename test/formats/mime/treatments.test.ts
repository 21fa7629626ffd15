import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeMessage, extractAttachment } from "../../../formats/mime/decode.ts";
import { sectionsOf } from "../../../formats/mime/sections.ts";

const bytesOf = (text) => Buffer.from(text, "latin1");
const treated = (text, treatments) => decodeMessage(bytesOf(text), { remoteImages: false, ...treatments });

test("chosen headers come in the order asked for, once each", async () => {
  const text = "List-Id: a\nSubject: b\nlist-post: c\nFrom: d\n\n";
  const { headers } = await treated(text, { headers: ["FROM", "List-*", "list-id", "To"] });
  expect(headers.map(({ value }) => value)).toEqual(["d", "a", "c"]);
});

test("rot13 turns only ASCII letters, and leaves markup alone", async () => {
  expect((await treated("\nAz, nM @[`{ \xc5\xa1", { rot13: true })).text).toBe("Nm, aZ @[`{ š");
  const page = 'Content-Type: text/html\n\n<p><a href="https://example.org/" title="a>b">Xvya</a> &amp; &lt;o&gt;</p>';
  const [plain, turned] = [await treated(page), await treated(page, { rot13: true })];
  expect(turned.html).toBe(plain.html.replace("Xvya", "Kiln").replace(";o>", ";b>"));
});

test("a charset overrides the label and the guess, in the body and in raw headers", async () => {
  const russian = await treated("Subject: \xcd\xc9\xd2\nContent-Type: text/html; charset=latin1\n\n\xc4\xc1", {
    charset: "koi8-r",
  });
  expect([russian.headers[0].value, russian.text.trim()]).toEqual(["мир", "да"]);
  expect((await treated("\n\xc3\xa9", { charset: "iso-8859-1" })).text).toBe("Ã©");
});

test.each([
  ["; format=flowed", undefined, "a b\n"],
  ["; format=flowed", false, "a \nb\n"],
  ["", undefined, "a \nb\n"],
  ["", true, "a b\n"],
])("text/plain%s with flowed=%s", async (parameter, flowed, expected) => {
  expect((await treated(`Content-Type: text/plain${parameter}\n\na \nb\n`, { flowed })).text).toBe(expected);
});

describe("sections", () => {
  test("quotes, their attribution and the signature are told apart", () => {
    const text = "Hello.\nAda wrote:\n\n> > deep\n> one\n  JD> two\nMine, if a > b.\n>From here on.\n-- \nBea\n";
    expect(sectionsOf(text).map((section) => Object.values(section))).toEqual([
      ["text", 0, "Hello.\n"],
      ["attribution", 0, "Ada wrote:\n\n"],
      ["quote", 2, "> > deep\n"],
      ["quote", 1, "> one\n  JD> two\n"],
      ["text", 0, "Mine, if a > b.\n>From here on.\n"],
      ["signature", 0, "-- \nBea\n"],
    ]);
  });

  test.each(["a\n--\nb\n", "a\n> -- \n> b\n", "a\n-- \nb\n> c\nd\n", `a\n-- \n${"b\n".repeat(21)}`])(
    "%j has no signature",
    (text) => {
      expect(sectionsOf(text).map(({ kind }) => kind)).not.toContain("signature");
    },
  );

  test("joined, they are the text", () => {
    const texts = fc.string({ unit: fc.constantFrom("\n", ">", " ", "-- \n", "a wrote:", "b") });
    const whole = (text) => sectionsOf(text).reduce((all, section) => all + section.text, "") === text;
    fc.assert(fc.property(texts, whole), { seed: 1, numRuns: 500 });
  });
});

describe("embedded files", () => {
  const DATA = Buffer.from(Array.from({ length: 700 }, (_, index) => index % 256));
  // gzip ends with the CRC-32 of its input.
  const CRC = gzipSync(DATA).subarray(-8).readUInt32LE().toString(16);
  const UU = DATA.toString("base64")
    .replace(/=/g, "A")
    .replace(/./g, (digit) => String.fromCharCode(32 + (Buffer.from(`AAA${digit}`, "base64")[2] || 64)))
    .replace(/.{1,60}/g, (line) => `${line.length === 60 ? "M" : "9"}${line}\n`);
  const YENC = Array.from(DATA, (byte) => (byte + 42) % 256)
    .map((code) => ([0, 10, 13, 61].includes(code) ? `=${String.fromCharCode(code + 64)}` : String.fromCharCode(code)))
    .map((character, index) => (index % 100 === 99 ? `${character}\n` : character))
    .join("");
  const uu = `begin 644 ../a pot.jpg\n${UU}\`\nend\n`;
  const yenc = `=ybegin line=100 size=700 name=b.bin\n${YENC}=yend size=700 crc32=${CRC}\n`;

  test.each(["\n", "\r\n"])("both kinds become attachments, with line ends %j", async (end) => {
    const text = `Subject: a\n\nSee:\n${uu}and\n${yenc}Caf\xc3\xa9\n`.replaceAll("\n", end);
    expect(await treated(text, { embedded: true })).toMatchObject({
      text: "See:\n[Attachment: ../a pot.jpg]\nand\n[Attachment: b.bin]\nCafé\n",
      attachments: [
        { filename: "a pot.jpg", contentType: "image/jpeg", bytes: 700 },
        { filename: "b.bin", contentType: "application/octet-stream", bytes: 700 },
      ],
      problems: [],
    });
    for (const index of [0, 1]) expect(DATA.equals((await extractAttachment(bytesOf(text), index)).content)).toBe(true);
    expect((await treated(text)).attachments).toEqual([]);
  });

  test("zeros come back when the spaces that stood for them were trimmed", async () => {
    const { content } = await extractAttachment(bytesOf(`\nbegin 644 a\n${"M\n".repeat(10)}\nend\n`), 0);
    expect(content).toEqual(new Uint8Array(450));
  });

  test("they leave the positions of MIME attachments alone", async () => {
    const text = `Content-Type: multipart/mixed; boundary=b\n\n--b\n\n${uu}--b\nContent-Type: image/png\n\nx\n--b--\n`;
    const { attachments } = await treated(text, { embedded: true });
    expect(attachments.map(({ filename }) => filename)).toEqual(["attachment-1.png", "a pot.jpg"]);
  });

  test.each([
    ["is cut short", `begin 644 a\n${UU}-- \nAda\n`, "a", "-- \nAda\n"],
    ["is cut short", yenc.slice(0, 300), "b.bin", ""],
    ["is damaged", yenc.replace("abc", "cba"), "b.bin", ""],
    [
      "is only part 2",
      `=ybegin part=2 line=100 size=1400 name=c\n=ypart begin=701 end=1400\n${YENC}=yend size=700 part=2 pcrc32=${CRC}\n`,
      "c.002",
      "",
    ],
  ])("a file that %s says so", async (fault, body, filename, rest) => {
    const { attachments, problems, text } = await treated(`\n${body}`, { embedded: true });
    expect([attachments[0].filename, text.replace(/.*\n/, "")]).toEqual([filename, rest]);
    expect(problems).toEqual([expect.stringContaining(fault)]);
  });

  test.each(["begin 100 days ago\nwe said\nend\n", "=ybegin is how it starts\n", "> begin 644 a\n> #86)C\n> end\n"])(
    "%j stays text",
    async (text) => {
      expect(await treated(`\n${text}`, { embedded: true })).toMatchObject({ text, attachments: [] });
    },
  );
});
