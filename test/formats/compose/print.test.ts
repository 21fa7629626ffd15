import fc from "fast-check";
import PostalMime from "postal-mime";
import { expect, test } from "vitest";
import { parseEditFile, printEditFile } from "../../../formats/compose/edit-file.ts";
import { oneLine } from "../../../formats/compose/letter.ts";
import { checkedMailboxes, printMailbox } from "../../../formats/compose/mailboxes.ts";
import { printMessage } from "../../../formats/compose/print-message.ts";
import { decodeMessage } from "../../../formats/mime/decode.ts";
import { message } from "../../support/messages.ts";

const print = ({ headers, ...more }) =>
  printMessage({
    headers: { from: "ada@x", ...headers },
    body: "",
    files: [],
    form: "letter",
    messageId: "<m@x>",
    date: 0,
    secret: "s",
    ...more,
  });

test.each([
  ["a@x; B <b@X.org>,, c@x (Cy),", ["a@x", "b@x.org", "c@x"]],
  ['"Doe, Jo @ home" <jo@x>', ["jo@x"]],
  ["jo@x <jo@x>", ["jo@x"]],
  ['"jo doe"@x, Jo <"a,b"@x>', ['"jo doe"@x', '"a,b"@x']],
  ["Team: a@x, b@[127.0.0.1];", ["a@x", "b@[127.0.0.1]"]],
  ["zoë@bücher.example", ["zoë@xn--bcher-kva.example"]],
])("%s is read as %j", (list, expected) => {
  expect(checkedMailboxes("to", list).map(({ address }) => address)).toEqual(expected);
});

test.each([
  "wen",
  "a@x b@x",
  "A <a@x> B <b@x>",
  "a@x <b@x>",
  "jo doe@x",
  "a..b@x",
  "a@",
  "a@x..y",
  "<a@x",
  "a@x> SIZE=1",
  "Doe, Jo <jo@x>",
])("%s is refused", (list) => expect(() => checkedMailboxes("to", list)).toThrow(/is not an address/));

test("any text arrives as it was written, in short ASCII lines, and makes no header", async () => {
  const unit = fc.constantFrom(
    "a",
    " ",
    "\n",
    "\r\n",
    "é",
    "🏺",
    ".",
    "=",
    '"',
    "\\",
    ",",
    "Bcc: z@x",
    "x".repeat(600),
  );
  const text = fc.string({ unit, maxLength: 12 });
  const arrives = fc.asyncProperty(text, text, text, async (subject, name, body) => {
    const raw = print({ headers: { subject, to: printMailbox({ name, address: "b@x" }) }, body: `${body}\n` });
    const read = await PostalMime.parse(raw);
    expect(raw.toString("latin1")).not.toMatch(/[^\n -~]|.{999}/);
    expect([read.subject ?? "", read.bcc, read.to.map(({ address }) => address)]).toEqual([
      oneLine(subject),
      undefined,
      ["b@x"],
    ]);
    expect(read.text ?? "\n").toBe(`${body}\n`.replaceAll("\r\n", "\n"));
  });
  await fc.assert(arrives, { seed: 1, numRuns: 150 });
});

test("a digest holds its messages, and one that no server would take goes as a file", async () => {
  const file = (name, body) => ({
    filename: `${name}.eml`,
    contentType: "message/rfc822",
    content: Buffer.from(message(name, { body })),
  });
  const raw = print({ form: "digest", files: [file("a", "Één\n"), file("b", "Two\n"), file("c", "x".repeat(2000))] });
  const { text, attachments, problems } = await decodeMessage(raw, { remoteImages: false });
  expect(String(raw)).toContain("Content-Type: multipart/digest");
  expect(text).toMatch(/Één[^]*Two/);
  expect([attachments.map(({ contentType }) => contentType), problems]).toEqual([
    ["message/rfc822", "message/rfc822", "application/octet-stream"],
    [],
  ]);
});

test("the editor's file may have folded and repeated headers, but no text among them", () => {
  const letter = { headers: { to: "a@x", cc: "", subject: "Re: x" }, body: "\nCc: text\n" };
  expect(parseEditFile(printEditFile(letter))).toEqual(letter);
  expect(parseEditFile("To: a@x,\n\tb@x\nTO : c@x\n \nHello")).toEqual({
    headers: { to: "a@x, b@x, c@x" },
    body: "Hello",
  });
  expect(() => parseEditFile("To: a@x\nHello there\n")).toThrow(/"Hello there" is not a header/);
});

const SECRET = message("inner", { Bcc: "secret@x,\n more@x" });
const holding = (type, part) =>
  `Bcc: secret@x\nContent-Type: multipart/${type}; boundary=${type}\n\n--${type}\n${part}\n--${type}--\n`;
const attaching = (content, contentType = "message/rfc822", filename = "letter") =>
  print({ files: [{ filename, contentType, content: Buffer.from(content) }] });

/** The text of every attachment, and of those in them, however they are encoded. */
async function textsIn(raw) {
  const { attachments } = await PostalMime.parse(raw, { forceRfc822Attachments: true });
  const texts = attachments.map(({ content }) => Buffer.from(content).toString());
  return [...texts, ...(await Promise.all(texts.map(textsIn))).flat()];
}

test.each([
  ["attached", SECRET],
  ["attached, with CRLF", SECRET.replaceAll("\n", "\r\n")],
  ["attached under its name alone", SECRET, "application/octet-stream", "Letter.EML"],
  ["within another", holding("mixed", `Content-Type: message/rfc822\n\n${SECRET}`)],
  ["in a digest within another", holding("mixed", holding("digest", `\n${SECRET}`))],
  ["returned by a bounce", holding("report", `Content-Type: text/rfc822-headers\n\n${SECRET}`)],
  [
    "encoded within another",
    holding(
      "mixed",
      `Content-Type: application/octet-stream; name=a.eml\nContent-Transfer-Encoding: base64\n\n${btoa(SECRET)}`,
    ),
  ],
])("a message that is %s goes out without its Bcc", async (_, ...file) => {
  const texts = (await textsIn(attaching(...file))).join("\n").replaceAll("\r", "");
  expect(texts).toContain(message("inner").trimEnd());
  expect(texts).not.toMatch(/secret|more@/);
});

test("a line that only looks like a Bcc header stays", () => {
  const text = message("a", { body: "Bcc: is a header.\n" });
  expect(String(attaching(text))).toContain(text);
});

test("a message too deep to be checked for Bcc is not sent", () => {
  expect(() => attaching("Content-Type: message/rfc822\n\n".repeat(1000) + SECRET)).toThrow(
    /"letter".*checked for Bcc/,
  );
});
