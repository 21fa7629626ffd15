import { expect, test } from "vitest";
import { readOriginal } from "../../../formats/compose/original.ts";
import { startLetter } from "../../../formats/compose/start.ts";
import { message } from "../../support/messages.ts";

const manners = {
  replyPrefix: "Re: ",
  forwardPrefix: "Fwd: ",
  quotePrefix: "> ",
  attribution: "%F writes:",
  ownAddresses: ["^ada\\+"],
  ignoredAddresses: ["^noreply@"],
};
const from = (headers = {}, name = "a") =>
  message(name, { From: "mira@x", To: "ADA@x, tobin@x", Cc: "wen@x", ...headers });

function start(kind, texts, { toAddress = "", ...more } = {}) {
  const occasion = { kind, quote: true, forwardAs: "inline", manners, addresses: ["ada@x"], canPost: true, ...more };
  return startLetter(
    occasion,
    texts.map((text) => ({ original: readOriginal(Buffer.from(text)), number: 7, toAddress })),
  );
}

const LIST = { "List-Post": "<mailto:list@x?subject=hi>" };

test.each([
  ["reply", {}, "mira@x||"],
  ["reply", { "Reply-To": "a@x, b@x" }, "a@x, b@x||"],
  ["reply", { "Reply-To": "list@x", "Mail-Reply-To": "home@x" }, "home@x||"],
  ["reply", { "Mail-Followup-To": "list@x", ...LIST }, "mira@x||"],
  ["reply", { From: "ada@x" }, "tobin@x||"],
  ["reply", { From: "ada@x", To: "ada@x" }, "ada@x||"],
  ["reply", { From: "Doe, Jo <jo@x>" }, '"Doe, Jo" <jo@x>||'],
  ["reply", { From: "=?utf-8?q?Jo=0D=0ABcc=3A_z=40x?= <jo@x>" }, '"Jo Bcc: z@x" <jo@x>||'],
  ["wide-reply", {}, "mira@x|tobin@x, wen@x|"],
  ["wide-reply", { To: "Team: ada+k@x, MIRA@x, noreply@x;", Cc: "undisclosed-recipients:;" }, "mira@x||"],
  ["wide-reply", { From: "noreply@x" }, "tobin@x|wen@x|"],
  ["wide-reply", { "Mail-Followup-To": "list@x, ada@x" }, "list@x||"],
  ["wide-reply", LIST, "mira@x|tobin@x, wen@x, list@x|"],
  ["followup", LIST, "list@x||"],
  ["followup", { "List-Post": "NO" }, "mira@x|tobin@x, wen@x|"],
  ["followup", { Newsgroups: "a.b, c.d" }, "||a.b,c.d"],
  ["followup", { Newsgroups: "a.b", "Followup-To": "c.d" }, "||c.d"],
  ["followup", { Newsgroups: "a.b", "Followup-To": "Poster", "Reply-To": "home@x" }, "home@x||"],
])("a %s to %j goes to %s", (kind, given, expected) => {
  const { to, cc, newsgroups } = start(kind, [from(given)]).headers;
  expect([to, cc, newsgroups].join("|")).toBe(expected);
});

test("a group's to-address takes all but private answers", () => {
  const to = (kind) => start(kind, [from({ Newsgroups: "a.b" })], { toAddress: "list@x" }).headers.to;
  expect(["reply", "wide-reply", "followup"].map(to)).toEqual(["mira@x", "list@x", "list@x"]);
});

test("an answer to several articles addresses, cites and quotes each", () => {
  const first = from({ Subject: "AW: Re[2]: Kilns", References: "<root@x>", body: "> Old\n\nNew\n-- \nMira\n" });
  expect(start("reply", [first, from({ From: "Wen <wen@x>" }, "b")])).toMatchObject({
    headers: {
      to: "mira@x, Wen <wen@x>",
      subject: "Re: Kilns",
      "in-reply-to": "<a@example.org> <b@example.org>",
      references: "<root@x> <b@example.org> <a@example.org>",
    },
    body: "mira@x writes:\n>> Old\n>\n> New\n\nWen writes:\n> Words on b.\n\n",
  });
});

test("prefixes and the attribution are the user's", () => {
  const own = (attribution) => ({ manners: { ...manners, replyPrefix: "Sv: ", quotePrefix: "| ", attribution } });
  expect(start("reply", [from()], own("In %i, %f:"))).toMatchObject({
    headers: { subject: "Sv: On a" },
    body: "In <a@example.org>, mira@x:\n| Words on a.\n\n",
  });
  expect(start("reply", [from()], own("")).body).toBe("| Words on a.\n\n");
});

test("References keep the root and the nearest ids, and no id that was made up", () => {
  const ids = Array.from({ length: 60 }, (_, index) => `<${index}${"x".repeat(90)}@x>`);
  const { references } = start("reply", [from({ References: ids.join(" ") })]).headers;
  expect(references).toBe([ids[0], ...ids.slice(-9), "<a@example.org>"].join(" "));
  expect(start("reply", [from({ "Message-ID": null })]).headers).not.toHaveProperty("references");
});

test("a message is passed on without its Bcc", () => {
  for (const [kind, forwardAs] of [["forward", "attachment"], ["resend"]]) {
    const { files } = start(kind, [from({ Bcc: "secret@x,\n more@x" })], { forwardAs });
    expect(String(files[0].content)).toBe(from());
  }
});

test.each([
  [
    { "Content-Type": "multipart/report; boundary=b" },
    (lost) => `--b\n\nSorry.\n--b\nContent-Type: message/rfc822\n\n${lost}\n--b--\n`,
  ],
  [{}, (lost) => `Sorry.\n\n------ This is a copy of the message, including all the headers. ------\n\n${lost}`],
  [{}, (lost) => `Sorry.\n\n--- Below this line is a copy of the message.\n\nReturn-Path: <ada@x>\n${lost}`],
])("a bounce gives back its message (%#)", (headers, wrap) => {
  const bounce = from({ ...headers, body: wrap(message("lost", { From: "ada@x", To: "wne@x" })) });
  const retry = start("retry", [bounce]);
  expect([retry.headers, retry.body]).toEqual([{ from: "ada@x", to: "wne@x", subject: "On lost" }, "Words on lost.\n"]);
});

test("only a bounce is retried, and only one's own post withdrawn", () => {
  expect(() => start("retry", [from()])).toThrow(/does not hold a returned message/);
  expect(() => start("supersede", [from({ Newsgroups: "a.b" })])).toThrow(/only your own posts/);
  expect(() => start("cancel", [from({ From: "ada@x" })])).toThrow(/not posted to a newsgroup/);
  expect(start("cancel", [from({ From: "ada@x", Newsgroups: "a.b" })]).headers.control).toBe("cancel <a@example.org>");
});

test("a lone CR in a header of a resent message starts no other", () => {
  const [{ content }] = start("resend", ["From: mira@x\nSubject: Kilns\rBcc: z@x\n\nText\n"]).files;
  expect(String(content)).toBe("From: mira@x\nSubject: Kilns Bcc: z@x\n\nText\n");
});

test("a message that is attached to one forwarded inline loses its Bcc", () => {
  const part = "Content-Type: message/rfc822\nContent-Disposition: attachment\n\nFrom: ada@x\nBcc: z@x\n\nText";
  const outer = `From: mira@x\nContent-Type: multipart/mixed; boundary=b\n\n--b\n${part}\n--b--\n`;
  expect(start("forward", [outer]).files.map(({ content }) => String(content))).toEqual(["From: ada@x\n\nText"]);
});

test("a text file that is forwarded inline keeps its charset", () => {
  const text = from({ "Content-Type": "text/csv; charset=koi8-r", "Content-Disposition": "attachment" });
  expect(start("forward", [text]).files).toMatchObject([{ contentType: "text/csv; charset=koi8-r" }]);
});
