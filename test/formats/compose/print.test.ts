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
