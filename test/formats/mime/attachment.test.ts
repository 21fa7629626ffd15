import { expect, test } from "vitest";
import { extractAttachment } from "../../../formats/mime/decode.ts";
import { bytes, decode, multipart, part } from "./samples.ts";

test.each([
  ['filename="a; \\"b\\".pdf"', 'a; "b".pdf'],
  ["filename=Plan (1).pdf; size=3", "Plan (1).pdf"],
  ["filename=plain.pdf; filename*=iso-8859-1'fr're%E7u.pdf", "reçu.pdf"],
  ["filename*1*=%A4rz; filename*0*=UTF-8''M%C3; filename*2=\"%20.pdf\"", "März%20.pdf"],
  ['filename="=?UTF-8?B?cmXDp3UuZGF0?="', "reçu.dat"],
  ["filename==?UTF-8?Q?re=C3=A7u?=", "reçu"],
  ['filename="re\xe7u.pdf"', "reçu.pdf"],
  ['filename="re\xc3\xa7u.pdf', "reçu.pdf"],
  ['filename="../../.profile"', "profile"],
  ['filename="C:\\Files\\a.pdf"', "a.pdf"],
  ["filename*=utf-8''a%0D%0A%00%E2%80%AEb.pdf", "ab.pdf"],
  ['filename=".."', "attachment-1.pdf"],
  ["size=3", "attachment-1.pdf"],
  [`filename=${"\xe9".repeat(500)}.pdf`, `${"é".repeat(115)}.pdf`],
])("file name %#", async (parameters, filename) => {
  const { attachments } = await decode(
    part("application/pdf", "abc", `Content-Disposition: attachment; ${parameters}`),
  );
  expect(attachments).toEqual([{ filename, contentType: "application/pdf", bytes: 3, inline: false, remoteUrl: null }]);
});

test.each([
  ["IMAGE/PNG", "image/png"],
  ["pdf", "application/octet-stream"],
  ["a/b\xe9", "application/octet-stream"],
  ["image/png,text/html", "application/octet-stream"],
])("the type %s is listed as %s", async (type, contentType) => {
  expect((await decode(part(`${type}; name=a`, "x"))).attachments).toMatchObject([{ contentType }]);
});

test("an inline patch is shown and listed; an attached page is only listed", async () => {
  const patch = part("text/x-diff", "+line", "Content-Disposition: inline; filename=a.patch");
  const page = part("text/html", "<p>Page", "Content-Disposition: attachment; filename=a.html");
  expect(await decode(multipart("mixed", [patch, page]))).toMatchObject({
    text: "+line",
    html: null,
    attachments: [
      { filename: "a.patch", inline: true },
      { filename: "a.html", inline: false },
    ],
  });
});

test("attachments come out byte for byte", async () => {
  const content = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const binary = Buffer.from(content).toString("latin1");
  const raw = bytes(
    multipart("mixed", [
      "\nText",
      part("a/b", btoa(binary), "Content-Transfer-Encoding: base64"),
      part("a/c; name=c", binary),
    ]),
  );
  expect(await extractAttachment(raw, 0)).toEqual({ filename: "attachment-1.b", contentType: "a/b", content });
  expect(await extractAttachment(raw, 1)).toEqual({ filename: "c", contentType: "a/c", content });
  for (const index of [2, -1, 0.5]) expect(await extractAttachment(raw, index)).toBeNull();
});

const enclosure = (url, head) =>
  multipart("mixed", [part(`message/external-body; access-type=URL;\n URL="${url}"`, head)]);

test("an enclosure is listed with its URL and has no content", async () => {
  const message = enclosure(
    "https://example.org/a/\n Part%201.mp3?x=1",
    "Content-Type: audio/mpeg\nContent-Length: 42\n",
  );
  expect((await decode(message)).attachments).toEqual([
    {
      filename: "Part 1.mp3",
      contentType: "audio/mpeg",
      bytes: 42,
      inline: false,
      remoteUrl: "https://example.org/a/Part%201.mp3?x=1",
    },
  ]);
  expect(await extractAttachment(bytes(message), 0)).toBeNull();
});

test("an enclosure's own head may name it", async () => {
  const { attachments } = await decode(
    enclosure("http://example.org/1", "Content-Disposition: attachment; filename=a.ogg\n"),
  );
  expect(attachments).toMatchObject([{ filename: "a.ogg", contentType: "application/octet-stream", bytes: 0 }]);
});

test.each(["javascript:go()", "file:///a", "ftp://example.org/a", "/a"])("%s is no remote URL", async (url) => {
  expect((await decode(enclosure(url, "Content-Type: audio/mpeg\n"))).attachments).toMatchObject([{ remoteUrl: null }]);
});
