import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseOverview } from "../../../formats/overview.ts";
import { bytes, decode } from "./samples.ts";

const read = (file, encoding) => readFileSync(new URL(`../../inputs/mail/${file}`, import.meta.url), encoding);

// The mailboxes whose difficulty lies within their messages, so that a naive split is enough.
test.each([
  "attachment-names",
  "crlf",
  "mislabelled-charsets",
  "missing-message-id",
  "odd-dates",
  "pipermail",
  "raw-8bit-headers",
  "sender-forms",
  "split-encoded-word",
  "takeout",
])("the messages of %s.mbox", async (name) => {
  const expected = JSON.parse(read(`${name}.expected.json`, "utf8"));
  const found = new Map();
  for (const message of read(`${name}.mbox`, "latin1")
    .split(/^From .*\r?\n/m)
    .slice(1)) {
    const { messageId, subject, author, date } = parseOverview(bytes(message));
    const { text, attachments } = await decode(message);
    const filenames = attachments.map(({ filename }) => filename);
    found.set(messageId, {
      subject,
      fromName: author.name,
      fromAddress: author.address,
      date,
      text,
      attachments: filenames,
    });
  }
  expect(found.size).toBe(expected.count);
  for (const { textIncludes = [], date, ...fields } of expected.articles) {
    const article = [...found.values()].find(({ subject }) => subject === fields.subject);
    expect(article).toMatchObject({ ...fields, ...(date && { date: Date.parse(date) }) });
    for (const words of textIncludes) expect(article.text).toContain(words);
  }
});
