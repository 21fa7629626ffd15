import { join } from "node:path";
import { expect, test } from "vitest";
import { openReader } from "../../backends/local/numbered/message-reader.ts";
import { describeArticle, readMessages } from "../../backends/local/numbered/read-articles.ts";
import { message } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";

function refOf(folder, number) {
  const { key, locator, overview } = describeArticle(folder, number).article;
  return { key, locator, messageId: overview.messageId, bytes: overview.bytes };
}

test("a file that now holds another message of the same size is not taken for the article", () => {
  const folder = scratch();
  const text = message("a", { References: "<b@example.org>" });
  write(join(folder, "1"), text);
  const [ref, read] = [refOf(folder, 1), openReader(folder)];
  expect(String(read(ref))).toBe(text);
  write(join(folder, "1"), `${text}Edited\n`);
  expect(String(read(ref))).toContain("Edited");
  const reply = message("b", { References: "<a@example.org>" });
  expect(reply).toHaveLength(text.length);
  write(join(folder, "1"), reply);
  expect(read(ref)).toBeNull();
});

test("messages that are read together each keep their own bytes, whatever their size", () => {
  const folder = scratch();
  const texts = [10, 300_000, 1000, 1].map((size, index) => message(`m${index}`, { body: "x".repeat(size) }));
  const refs = texts.map((text, index) => (write(join(folder, `${index + 1}`), text), refOf(folder, index + 1)));
  expect(readMessages(folder, refs).map(({ raw }) => Buffer.from(raw).toString())).toEqual(texts);
});
